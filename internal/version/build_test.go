package version

import (
	"runtime/debug"
	"strings"
	"testing"
)

func TestOnlyUnchangedCachenetIsKnownByItsCommit(t *testing.T) {
	const (
		revision = "0123456789abcdef0123456789abcdef01234567"
		pseudo   = "v0.0.0-20260102030405-0123456789ab"
		same     = "commit 0123456789ab"
	)
	type info = debug.BuildInfo
	for name, c := range map[string]struct {
		change        func(*info)
		stamped, want string
	}{
		"a clean clone":       {func(*info) {}, "", same},
		"another system":      {func(i *info) { i.Settings[2].Value = "windows" }, "", same},
		"an archive":          {func(i *info) { i.Settings, i.Main.Version = nil, "(devel)" }, revision, same},
		"installed by commit": {func(i *info) { i.Settings, i.Main.Sum = nil, "h1:x" }, "", same},
		"installed by tag":    {func(i *info) { i.Settings, i.Main.Sum, i.Main.Version = nil, "h1:x", "v1.2.0" }, "", "release v1.2.0"},
		"a changed clone":     {func(i *info) { i.Settings[1].Value = "true" }, "", ""},
		"no history":          {func(i *info) { i.Settings, i.Main.Version = nil, "(devel)" }, "", ""},
		"an outer repository": {func(i *info) { i.Main.Version = "(devel)" }, "", ""},
		"the example's main":  {func(i *info) { i.Path += "/examples/custom-policy" }, "", ""},
		"a user's module":     {func(i *info) { i.Path, i.Main.Path = "example.org/mine", "example.org/mine" }, revision, ""},
		"a replaced library":  {func(i *info) { i.Deps[0].Replace = &debug.Module{Path: "../yaml"} }, "", ""},
		"a workspace":         {func(i *info) { i.Deps[0].Version = "(devel)" }, "", ""},
	} {
		i := &info{Path: module, Main: debug.Module{Path: module, Version: pseudo}, Deps: []*debug.Module{{Path: "example.org/yaml", Version: "v1.0.0"}},
			Settings: []debug.BuildSetting{{Key: "vcs.revision", Value: revision}, {Key: "vcs.modified", Value: "false"}, {Key: "GOOS", Value: "linux"}}}
		c.change(i)
		if got := published(i, c.stamped); got != c.want {
			t.Errorf("%s is %q, want %q", name, got, c.want)
		}
	}
}

func TestProgramsWithoutABuildIDDifferByTheirLastByte(t *testing.T) {
	start := "Go\x00\x00redacted" + strings.Repeat(" ", 100<<10)
	a, _ := content(strings.NewReader(start + "a"))
	again, _ := content(strings.NewReader(start + "a"))
	b, _ := content(strings.NewReader(start + "b"))
	if a != again || a == b {
		t.Errorf("got %q, %q and %q", a, again, b)
	}
}
