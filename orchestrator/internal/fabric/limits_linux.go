package fabric

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"strconv"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

const (
	// threadsPerNode is what the Go runtime starts in a node. Limits on processes count threads.
	threadsPerNode = 5
	// threadsPerContainer adds those of the engine's shim.
	threadsPerContainer = threadsPerNode + 12
	// spare is for the owner's and the supervisor's own files or threads.
	spare = 128
)

// ensureFileLimit makes room for n more open files.
func ensureFileLimit(n int) error {
	open, _ := os.ReadDir("/proc/self/fd")
	need := uint64(n + len(open) + spare)
	if have, ok := raiseLimit(unix.RLIMIT_NOFILE, need); !ok {
		return fmt.Errorf("this network needs %d open files and the limit is %d: raise it with `sudo prlimit --pid $$ --nofile=%[1]d`, or for good in /etc/security/limits.conf", need, have)
	}
	return nil
}

// ensureProcessLimits makes room for nodes that are processes in namespaces of their own.
func ensureProcessLimits(nodes int) error {
	need := uint64(threadsPerNode*nodes + spare)
	// The user's other processes count too, so all that is allowed is taken. Root has no such limit.
	if have, ok := raiseLimit(unix.RLIMIT_NPROC, need); !ok && os.Geteuid() != 0 {
		return fmt.Errorf("this network needs %d processes and threads and the limit is %d: raise it with `sudo prlimit --pid $$ --nproc=%[1]d`, or for good in /etc/security/limits.conf", need, have)
	}
	root := os.DirFS("/")
	return errors.Join(checkSystemLimits(root, uint64(nodes)+1, need), checkCgroupLimit(root, need))
}

// checkContainerLimits checks the room for nodes that an engine starts, to which this process's limits do not apply.
func checkContainerLimits(nodes int) error {
	return checkSystemLimits(os.DirFS("/"), uint64(nodes)+1, uint64(threadsPerContainer*nodes+spare))
}

// raiseLimit lifts the soft limit to the hard one, and the hard one to need if it may.
func raiseLimit(resource int, need uint64) (have uint64, ok bool) {
	var limit syscall.Rlimit
	if syscall.Getrlimit(resource, &limit) != nil {
		return 0, true
	}
	// Go has lifted the soft limit on files itself, and undoes that for children unless it is set here.
	if resource == unix.RLIMIT_NOFILE && limit.Cur >= need {
		return limit.Cur, true
	}
	wanted := max(limit.Max, need)
	if syscall.Setrlimit(resource, &syscall.Rlimit{Cur: wanted, Max: wanted}) != nil {
		_ = syscall.Setrlimit(resource, &syscall.Rlimit{Cur: limit.Max, Max: limit.Max})
		return limit.Max, false
	}
	return wanted, true
}

// checkSystemLimits checks the limits that are shared with others, and so are named and never changed.
func checkSystemLimits(root fs.FS, namespaces, threads uint64) error {
	return errors.Join(
		checkSysctl(root, "user.max_net_namespaces", namespaces, "network namespaces"),
		checkSysctl(root, "kernel.threads-max", threads, "processes and threads"),
		checkSysctl(root, "kernel.pid_max", threads, "process ids"))
}

func checkSysctl(root fs.FS, name string, need uint64, what string) error {
	if have, ok := readNumber(root, "proc/sys/"+strings.ReplaceAll(name, ".", "/")); ok && have < need {
		return fmt.Errorf("this network needs %d %s and %s is %d: run `sudo sysctl -w %[3]s=%[5]d`", need, what, name, have, max(2*need, 15000))
	}
	return nil
}

// checkCgroupLimit checks the pids controller of this process's group and of those above it.
func checkCgroupLimit(root fs.FS, need uint64) error {
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 || fields[1] != "" && fields[1] != "pids" {
			continue
		}
		top := path.Join("sys/fs/cgroup", fields[1])
		for dir := path.Join(top, fields[2]); strings.HasPrefix(dir, top); dir = path.Dir(dir) {
			most, limited := readNumber(root, dir+"/pids.max")
			used, _ := readNumber(root, dir+"/pids.current")
			if limited && most < used+need {
				return fmt.Errorf("this network needs %d processes and threads, and /%s/pids.max allows %d with %d in use: raise TasksMax in systemd, or --pids-limit for a container", need, dir, most, used)
			}
		}
	}
	return nil
}

func readNumber(root fs.FS, name string) (uint64, bool) {
	text, _ := fs.ReadFile(root, name)
	n, err := strconv.ParseUint(strings.TrimSpace(string(text)), 10, 64)
	return n, err == nil
}
