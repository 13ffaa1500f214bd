package version

import (
	"crypto/rand"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"regexp"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
)

// commit is set by the linker in archives that are built from a clean checkout.
var commit string

// Build identifies the running program, so that runs of different programs are not averaged by
// accident. It is "commit HASH" for cachenet itself built from a clean commit, on any system, and
// "release TAG" for one installed by its tag. For any other program it is "program HASH", from the
// content of the executable.
func Build() string { return build() }

var build = sync.OnceValue(func() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		if id := published(info, commit); id != "" {
			return id
		}
	}
	if id, err := ownContent(); err == nil {
		return id
	}
	return "unreadable program " + rand.Text()[:hashDigits] // Equal to no other.
})

// hashDigits is the length of a commit in a Go pseudo-version.
const hashDigits = 12

// published names the commit or release that fixes all of the program's source, or returns "".
func published(info *debug.BuildInfo, stamped string) string {
	local := func(m *debug.Module) bool { return m.Replace != nil || m.Version == "(devel)" }
	if info.Path != module || info.Main.Replace != nil || slices.ContainsFunc(info.Deps, local) {
		return ""
	}
	settings := map[string]string{}
	for _, s := range info.Settings {
		settings[s.Key] = s.Value
	}
	revision, version := settings["vcs.revision"], info.Main.Version
	switch {
	case settings["vcs.modified"] == "true":
		return ""
	case len(stamped) >= hashDigits:
		return "commit " + stamped[:hashDigits]
	case len(revision) >= hashDigits && version != "(devel)": // Without a version, it may be an enclosing repository's commit.
		return "commit " + revision[:hashDigits]
	case info.Main.Sum == "": // Only `go install MODULE@VERSION` records a checksum.
		return ""
	case regexp.MustCompile(`\d{14}-[0-9a-f]{12}$`).MatchString(version):
		return "commit " + version[strings.LastIndex(version, "-")+1:]
	}
	return "release " + version
}

func ownContent() (string, error) {
	// On Linux this is the running program even after a rebuild has replaced its file.
	f, err := os.Open("/proc/self/exe")
	if err != nil {
		path, err := os.Executable()
		if err != nil {
			return "", err
		}
		if f, err = os.Open(path); err != nil {
			return "", err
		}
	}
	defer f.Close()
	return content(f)
}

// content identifies an executable by its Go build ID, a hash of its inputs and its content that the
// linker puts near the start. If the ID was left out or overridden, it hashes the whole file.
func content(executable io.Reader) (string, error) {
	head, err := io.ReadAll(io.LimitReader(executable, 32<<10))
	if err != nil {
		return "", err
	}
	sum := sha256.New()
	// ELF has the ID in a note named Go. Other formats have it in quotes.
	if id := regexp.MustCompile(`Go(?:\x00\x00| build ID: ")((?:[\w-]{20}/){3}[\w-]{20})`).FindSubmatch(head); id != nil {
		sum.Write(id[1])
	} else {
		sum.Write(head)
		_, err = io.Copy(sum, executable)
	}
	return fmt.Sprintf("program %x", sum.Sum(nil)[:hashDigits/2]), err
}
