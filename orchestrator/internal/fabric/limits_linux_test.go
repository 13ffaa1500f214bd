package fabric

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"testing/fstest"

	"golang.org/x/sys/unix"

	"github.com/cachenet/cachenet/internal/testenv"
)

// startLimited starts 60 nodes under a lowered limit, and prints how that went.
func startLimited(args []string) {
	resource, _ := strconv.Atoi(args[0])
	var limit syscall.Rlimit
	_ = syscall.Getrlimit(resource, &limit)
	if limit.Cur = 100; args[1] == "hard" {
		limit.Max = limit.Cur
	}
	err := syscall.Setrlimit(resource, &limit)
	if layout := mesh(60); err == nil {
		var network *Network
		if network, err = Start(context.Background(), Netns, layout); err == nil {
			err = checkLinks(network, layout)
		}
	}
	fmt.Println(err)
	os.Exit(0)
}

func TestLowLimitsAreRaisedOrNamed(t *testing.T) {
	require(t, Netns)
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		resource   int
		kind, want string
	}{
		{unix.RLIMIT_NOFILE, "soft", "<nil>"},
		{unix.RLIMIT_NPROC, "soft", "<nil>"},
		{unix.RLIMIT_NOFILE, "hard", "open files and the limit is 100: raise it with `sudo prlimit"},
		{unix.RLIMIT_NPROC, "hard", "threads and the limit is 100: raise it with `sudo prlimit"},
	} {
		got, err := testenv.AsUser(t, nil, self, "limited", strconv.Itoa(c.resource), c.kind).CombinedOutput()
		if err != nil || !strings.Contains(string(got), c.want) {
			t.Errorf("%s limit %d: %v, %s; want %q", c.kind, c.resource, err, got, c.want)
		}
	}
}

func TestSharedLimitsAreNamed(t *testing.T) {
	for _, c := range []struct {
		files map[string]string
		want  string
	}{
		{nil, "<nil>"},
		{map[string]string{"proc/sys/user/max_net_namespaces": "100\n"}, "<nil>"},
		{map[string]string{"proc/sys/user/max_net_namespaces": "99\n"}, "sudo sysctl -w user.max_net_namespaces="},
		{map[string]string{"proc/sys/kernel/pid_max": "499\n"}, "sudo sysctl -w kernel.pid_max="},
		{map[string]string{"proc/self/cgroup": "0::/a/b\n", "sys/fs/cgroup/a/b/pids.max": "max\n"}, "<nil>"},
		{map[string]string{"proc/self/cgroup": "0::/a/b\n", "sys/fs/cgroup/a/pids.max": "600\n", "sys/fs/cgroup/a/pids.current": "101\n"}, "/a/pids.max allows 600 with 101 in use"},
		{map[string]string{"proc/self/cgroup": "3:cpu:/\n2:pids:/a\n", "sys/fs/cgroup/pids/a/pids.max": "10\n"}, "TasksMax"},
	} {
		root := fstest.MapFS{}
		for name, text := range c.files {
			root[name] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := fmt.Sprint(errors.Join(checkSystemLimits(root, 100, 500), checkCgroupLimit(root, 500))); !strings.Contains(got, c.want) {
			t.Errorf("%v: got %s, want %s", c.files, got, c.want)
		}
	}
}
