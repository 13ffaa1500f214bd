// Package version names the build.
package version

import "runtime/debug"

const module = "github.com/cachenet/cachenet"

// stamp is set by the linker in builds that are made away from the repository's history.
var stamp string

// String is a release such as v1.2.0, a pseudo-version that ends in the commit, or "devel"
// where the toolchain recorded neither. In a user's own program it is cachenet's version.
func String() string {
	if stamp != "" {
		return stamp
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append(info.Deps, &info.Main) {
			if m.Path != module {
				continue
			}
			if m.Replace != nil {
				m = m.Replace
			}
			if m.Version != "" && m.Version != "(devel)" {
				return m.Version
			}
		}
	}
	return "devel"
}
