package fabric

import (
	"context"
	"fmt"
	"os"
	"strconv"
	"strings"
	"syscall"
	"testing"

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
