//go:build linux

package docker

import (
	"github.com/docker/docker/api/types/container"

	"github.com/cachenet/cachenet/orchestrator/internal/fabric/child"
)

// confinement is what a role's container may do. Helpers name their capabilities and are not
// "privileged", which asks for all there are and so fails on an engine that lacks any one.
func confinement(role child.Role) *container.HostConfig {
	host := &container.HostConfig{
		NetworkMode: "none", IpcMode: "none", ReadonlyRootfs: true, AutoRemove: true,
		CapDrop: []string{"ALL"}, CapAdd: []string{"NET_RAW"},
		SecurityOpt: []string{"no-new-privileges"},
		LogConfig:   container.LogConfig{Type: "none"}, // or the control channel would be written to disk
		Init:        new(false),                        // whatever the engine's default, its process is ours
	}
	if role == child.Node {
		return host
	}
	// A helper finds the nodes by process id, enters their namespaces and switches IPv6 off in /proc/sys.
	host.PidMode, host.UsernsMode, host.ReadonlyPaths = "host", "host", []string{}
	host.SecurityOpt = append(host.SecurityOpt, "apparmor=unconfined", "label=disable")
	host.CapAdd = append(host.CapAdd, "SYS_PTRACE", "SYS_ADMIN", "NET_ADMIN")
	if role == child.Host {
		// It starts programs among the owner's files and as the owner, and ends them.
		host.CapAdd = append(host.CapAdd, "SYS_CHROOT", "SETUID", "SETGID", "KILL", "NET_BIND_SERVICE")
	}
	return host
}
