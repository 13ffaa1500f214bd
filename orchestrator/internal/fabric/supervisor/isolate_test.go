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
