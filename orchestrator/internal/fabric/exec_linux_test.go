package fabric

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/cachenet/cachenet/internal/testenv"
)

func checkExec(t *testing.T, network *Network) {
	dir := t.TempDir()
	out, err := os.Create(dir + "/out")
	if err != nil {
		t.Fatal(err)
	}
	defer out.Close()
	status, err := network.Exec(t.Context(), 1, Command{
		Args: []string{"sh", "-c", `readlink /proc/self/ns/net; id -u; pwd -P; echo $WORD >&2; exit 7`},
		Env:  []string{"PATH=/usr/bin:/bin", "WORD=hello"}, Dir: dir, Stdout: out, Stderr: out,
	})
	namespace := ask(network.Node(1), "namespace")
	got, _ := os.ReadFile(out.Name())
	if want := fmt.Sprintf("%s\n%d\n%s\nhello\n", namespace, os.Geteuid(), dir); err != nil || status != 7 || string(got) != want {
		t.Errorf("status %d, error %v, output %q; want 7 and %q", status, err, got, want)
	}
	// An ordinary user's program may bind, configure and capture, and no more.
	if os.Geteuid() != 0 {
		status, err := network.Exec(t.Context(), 0, Command{Args: []string{"grep", "-q", "^CapEff:.0*3400$", "/proc/self/status"}})
		if status != 0 || err != nil {
			t.Errorf("a program has other capabilities than the three for networks (error %v)", err)
		}
	}
	if _, err := network.Exec(t.Context(), 0, Command{Args: []string{"no-such-program"}}); !errors.Is(err, exec.ErrNotFound) {
		t.Errorf("a missing program: %v", err)
	}
	if status, err := network.Exec(t.Context(), 0, Command{Args: []string{"sh", "-c", "kill -9 $$"}}); status != 137 {
		t.Errorf("a killed program: status %d, error %v", status, err)
	}
}

// longTime is an argument for sleep by which the process can be found.
func longTime() string { return fmt.Sprint("600.", rand.Uint32()) }

func startDaemon(t *testing.T, network *Network) testenv.Process {
	long := longTime()
	if _, err := network.Exec(t.Context(), 0, Command{Args: []string{"sh", "-c", "sleep " + long + " &"}}); err != nil {
		t.Fatal(err)
	}
	return awaitProgram(t, "sleep", long)
}

func awaitProgram(t *testing.T, args ...string) testenv.Process {
	t.Helper()
	var running []testenv.Process
	if !testenv.Eventually(cleanUpTime, func() bool {
		running = slices.DeleteFunc(testenv.Descendants(1), func(p testenv.Process) bool { return !slices.Equal(p.Args, args) })
		return len(running) > 0
	}) {
		t.Fatalf("%q never ran", args)
	}
	return running[0]
}

func TestProgramsEndWithTheirContextOrNetwork(t *testing.T) {
	asEachUser(t, Netns, func(t *testing.T) {
		network := mustStart(t, Netns, mesh(2))
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		long := longTime()
		ended := make(chan error, 1)
		go func() {
			_, err := network.Exec(ctx, 0, Command{Args: []string{"sh", "-c", "trap '' HUP TERM; sleep " + long + "; true"}})
			ended <- err
		}()
		stubborn := awaitProgram(t, "sleep", long)
		cancel()
		if err := <-ended; !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
		testenv.AwaitGone(t, cleanUpTime, []testenv.Process{stubborn})

		daemon := startDaemon(t, network)
		network.Close()
		testenv.AwaitGone(t, 0, []testenv.Process{daemon})
		if _, err := network.Exec(t.Context(), 0, Command{Args: []string{"true"}}); err == nil {
			t.Error("a program ran in a closed network")
		}
	})
}

func TestInteractiveShell(t *testing.T) {
	asEachUser(t, Netns, func(t *testing.T) { checkShell(t, mustStart(t, Netns, mesh(2))) })
}

func checkShell(t *testing.T, network *Network) {
	keyboard, tty, err := openPTY()
	if err != nil {
		t.Fatal(err)
	}
	defer keyboard.Close()
	defer tty.Close()
	if err := unix.IoctlSetWinsize(int(tty.Fd()), unix.TIOCSWINSZ, &unix.Winsize{Row: 33, Col: 111}); err != nil {
		t.Fatal(err)
	}
	before, _ := unix.IoctlGetTermios(int(tty.Fd()), unix.TCGETS)
	ended := make(chan int, 1)
	go func() {
		status, err := network.Exec(t.Context(), 0, Command{Args: []string{"sh"}, Env: []string{"PS1=ready>"}, Stdin: tty, Stdout: tty, Stderr: tty})
		if err != nil {
			t.Error(err)
		}
		ended <- status
	}()
	expect := func(keys, want string) {
		t.Helper()
		_, _ = io.WriteString(keyboard, keys)
		_ = keyboard.SetReadDeadline(time.Now().Add(cleanUpTime))
		for screen, b := "", make([]byte, 1); !strings.HasSuffix(screen, want); screen += string(b) {
			if _, err := keyboard.Read(b); err != nil {
				t.Fatalf("after %q the screen shows %q, want %q", keys, screen, want)
			}
		}
	}
	expect("", "ready>")
	long := longTime()
	expect("stty size; sleep "+long+"\r", "33 111")
	awaitProgram(t, "sleep", long)
	expect("\x03", "ready>")
	expect("echo $((6*7)); exit 5\r", "42")
	if status := <-ended; status != 5 {
		t.Errorf("status %d, want 5", status)
	}
	if after, _ := unix.IoctlGetTermios(int(tty.Fd()), unix.TCGETS); *after != *before {
		t.Error("the terminal's modes were not restored")
	}
}
