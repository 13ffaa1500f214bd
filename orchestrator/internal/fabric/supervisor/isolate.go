//go:build linux

package supervisor

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

// networkCapabilities are what building a network takes.
const networkCapabilities = 1<<unix.CAP_SYS_ADMIN | 1<<unix.CAP_NET_ADMIN | 1<<unix.CAP_NET_RAW

// Privileged says whether this process can build networks without a user namespace.
func Privileged() bool {
	var sets [2]unix.CapUserData
	err := unix.Capget(&unix.CapUserHeader{Version: unix.LINUX_CAPABILITY_VERSION_3}, &sets[0])
	return err == nil && os.Geteuid() == 0 && sets[0].Effective&networkCapabilities == networkCapabilities
}

// isolate gives the supervisor its namespaces. An ordinary user keeps their own id in the user
// namespace, so that programs run in a lab do not take themselves for root, and the capabilities
// are handed down as ambient ones.
func isolate(attr *syscall.SysProcAttr) {
	attr.Pdeathsig = unix.SIGKILL
	attr.Cloneflags = unix.CLONE_NEWPID | unix.CLONE_NEWNET
	if Privileged() {
		return
	}
	attr.Cloneflags |= unix.CLONE_NEWUSER
	attr.UidMappings = []syscall.SysProcIDMap{{ContainerID: os.Geteuid(), HostID: os.Geteuid(), Size: 1}}
	attr.GidMappings = []syscall.SysProcIDMap{{ContainerID: os.Getegid(), HostID: os.Getegid(), Size: 1}}
	attr.AmbientCaps = capabilities()
}

// capabilities is what an ordinary user's processes have. A host program loses the first on entering.
func capabilities() []uintptr {
	return []uintptr{unix.CAP_SYS_ADMIN, unix.CAP_NET_ADMIN, unix.CAP_NET_RAW, unix.CAP_NET_BIND_SERVICE}
}

// explain adds the likely cause and its fix to a failed set-up.
func explain(err error) error {
	if fix := remedy(err, Privileged(), func(path string) (string, bool) {
		text, err := os.ReadFile(path)
		return strings.TrimSpace(string(text)), !errors.Is(err, os.ErrNotExist)
	}); fix != "" {
		return fmt.Errorf("%s (%w)", fix, err)
	}
	return err
}

// hasContainerOptions says whether this process's container was started with the capabilities that a network
// needs, and outside the engine's AppArmor profile.
func hasContainerOptions(read func(path string) (text string, exists bool)) bool {
	status, _ := read("/proc/self/status")
	_, bounding, _ := strings.Cut(status, "CapBnd:")
	var allowed uint64
	_, _ = fmt.Sscanf(bounding, "%x", &allowed) // none, if it cannot be read
	profile, _ := read("/proc/self/attr/current")
	return allowed&networkCapabilities == networkCapabilities && !strings.Contains(profile, "(enforce)")
}

// remedy goes by the error's text, since most errors have come through the supervisor's output.
func remedy(err error, privileged bool, read func(path string) (text string, exists bool)) string {
	is := func(errno syscall.Errno) bool { return strings.Contains(err.Error(), errno.Error()) }
	set := func(name, value string) bool {
		text, _ := read("/proc/sys/" + strings.ReplaceAll(name, ".", "/"))
		return text == value
	}
	_, docker := read("/.dockerenv")
	_, podman := read("/run/.containerenv")
	denied := is(unix.EPERM) || is(unix.EACCES)
	// An ordinary user in a container needs a user namespace, which the host may forbid whatever the options.
	userInContainer := denied && (docker || podman) && !privileged && hasContainerOptions(read)
	switch {
	case is(unix.ENOSPC) && !privileged && set("user.max_user_namespaces", "0"):
		return "user namespaces are switched off: run `sudo sysctl -w user.max_user_namespaces=15000`, or run cachenet with sudo"
	case is(unix.ENOSPC):
		return "the limit on namespaces is reached: raise user.max_net_namespaces, user.max_pid_namespaces or user.max_user_namespaces with `sudo sysctl -w`"
	case is(unix.EAGAIN):
		return "the limit on processes is reached: raise it with `ulimit -u`, or use a smaller network"
	case is(unix.EMFILE):
		return "the limit on open files is reached: raise it with `ulimit -n`"
	case userInContainer && set("kernel.apparmor_restrict_unprivileged_userns", "1"):
		return "the host's AppArmor keeps ordinary users from using user namespaces, as on Ubuntu since 24.04: start the container without --user, or run `sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0` on the host"
	case userInContainer:
		return "the host keeps this user from making namespaces: start the container without --user"
	case denied && (docker || podman):
		return "this container may not make namespaces: start it with --cap-add SYS_ADMIN --cap-add NET_ADMIN --security-opt apparmor=unconfined"
	case denied && !privileged && set("kernel.apparmor_restrict_unprivileged_userns", "1"):
		return "AppArmor keeps ordinary users from using user namespaces, as on Ubuntu since 24.04: run `sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0`, or run cachenet with sudo"
	case denied && !privileged && set("kernel.unprivileged_userns_clone", "0"):
		return "ordinary users may not make user namespaces: run `sudo sysctl -w kernel.unprivileged_userns_clone=1`, or run cachenet with sudo"
	case denied && !privileged:
		return "this user may not make namespaces: run cachenet with sudo"
	case denied:
		return "a sandbox or security policy keeps root from making namespaces: run cachenet outside it"
	}
	return ""
}
