//go:build linux

package docker

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/cachenet/cachenet/internal/procstat"
)

// owner names for good the process that started a container, whoever's it is.
type owner struct {
	Boot string
	// Space is the PID namespace in which PID holds.
	Space   uint64
	PID     int
	Started uint64
}

func self() (owner, error) {
	boot, bootErr := os.ReadFile("/proc/sys/kernel/random/boot_id")
	var space unix.Stat_t
	spaceErr := unix.Stat("/proc/self/ns/pid", &space)
	stat, statErr := procstat.Read(os.Getpid())
	if err := errors.Join(bootErr, spaceErr, statErr); err != nil {
		return owner{}, fmt.Errorf("read this process's identity from /proc: %w", err)
	}
	return owner{strings.TrimSpace(string(boot)), space.Ino, os.Getpid(), stat.Started}, nil
}

const ownerFormat = "%s %d %d %d"

func (o owner) String() string { return fmt.Sprintf(ownerFormat, o.Boot, o.Space, o.PID, o.Started) }

func parseOwner(text string) (o owner, ok bool) {
	_, err := fmt.Sscanf(text, ownerFormat, &o.Boot, &o.Space, &o.PID, &o.Started)
	return o, err == nil && o.PID > 0
}

type fate int

const (
	unknown fate = iota
	alive
	dead
)

// fate is unknown for a process of another boot or PID namespace, or one that /proc hides.
func (o owner) fate() fate {
	if here, err := self(); err != nil || here.Boot != o.Boot || here.Space != o.Space {
		return unknown
	}
	switch stat, err := procstat.Read(o.PID); {
	case err == nil && stat.Started == o.Started && !stat.Ended:
		return alive
	case err == nil, errors.Is(unix.Kill(o.PID, 0), unix.ESRCH):
		return dead
	}
	return unknown
}
