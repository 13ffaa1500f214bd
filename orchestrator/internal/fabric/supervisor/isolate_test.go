//go:build linux

package supervisor

import (
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

func TestRefusalsGetTheirFix(t *testing.T) {
	const appArmor = "/proc/sys/kernel/apparmor_restrict_unprivileged_userns"
	for _, c := range []struct {
		err        error
		privileged bool
		file, text string
		want       string
	}{
		{unix.EPERM, false, appArmor, "1", "apparmor_restrict_unprivileged_userns=0"},
		{unix.EACCES, false, appArmor, "1", "apparmor_restrict_unprivileged_userns=0"},
		{unix.EPERM, false, appArmor, "0", "this user may not make namespaces"},
		{unix.EPERM, true, appArmor, "1", "keeps root from"},
		{unix.EPERM, false, "/proc/sys/kernel/unprivileged_userns_clone", "0", "unprivileged_userns_clone=1"},
		{unix.EPERM, false, "/.dockerenv", "", "--cap-add SYS_ADMIN"},
		{unix.ENOSPC, false, "/proc/sys/user/max_user_namespaces", "0", "switched off"},
		{unix.ENOSPC, true, "", "", "user.max_net_namespaces"},
		{unix.EAGAIN, false, "", "", "ulimit -u"},
	} {
		got := remedy(c.err, c.privileged, func(path string) (string, bool) {
			if path != c.file {
				return "", false
			}
			return c.text, true
		})
		if !strings.Contains(got, c.want) {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}

func TestAUserInAContainerIsNotAskedForOptionsTwice(t *testing.T) {
	// Docker's default capabilities, and those with SYS_ADMIN and NET_ADMIN added.
	const usual, added = "00000000a80425fb", "00000000a82435fb"
	for _, c := range []struct{ capabilities, profile, restricted, want string }{
		{added, "unconfined", "1", "apparmor_restrict_unprivileged_userns=0` on the host"},
		{added, "unconfined", "0", "without --user"},
		{added, "docker-default (enforce)", "1", "apparmor=unconfined"},
		{usual, "unconfined", "1", "--cap-add SYS_ADMIN"},
	} {
		files := map[string]string{
			"/.dockerenv": "", "/proc/self/attr/current": c.profile, "/proc/sys/kernel/apparmor_restrict_unprivileged_userns": c.restricted,
			"/proc/self/status": "CapEff:\t0000000000000000\nCapBnd:\t" + c.capabilities + "\nCapAmb:\t0000000000000000",
		}
		got := remedy(unix.EACCES, false, func(path string) (string, bool) {
			text, exists := files[path]
			return text, exists
		})
		if !strings.Contains(got, c.want) {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}
