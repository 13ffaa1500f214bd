//go:build linux

package limits

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"testing/fstest"
)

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
		if got := fmt.Sprint(errors.Join(system(root, 100, 500), cgroup(root, 500))); !strings.Contains(got, c.want) {
			t.Errorf("%v: got %s, want %s", c.files, got, c.want)
		}
	}
}
