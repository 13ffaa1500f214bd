package cli_test

import (
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/cachenet/cachenet/internal/lab"
	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/rogpeppe/go-internal/testscript"
)

// runScripts runs the scripts of a folder, with the commands of this file. Each finds the files of
// testdata/scenarios in its working folder.
func runScripts(t *testing.T, dir string) {
	testscript.Run(t, testscript.Params{
		Dir: dir,
		Setup: func(env *testscript.Env) error {
			for _, name := range []string{"SLURM_CONF", "DOCKER_HOST"} {
				if value, set := os.LookupEnv(name); set {
					env.Setenv(name, value)
				}
			}
			env.Setenv(lab.HomeVariable, filepath.Join(env.WorkDir, "labs")) // Or clean would sweep the user's own.
			return os.CopyFS(env.WorkDir, os.DirFS("testdata/scenarios"))
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status": status, "refuses": refuses, "await": await, "signal": sendSignal, "replace": replace,
		},
	})
}

// status N PROGRAM ARG... runs a program, which must exit with status N.
func status(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

// refuses PATTERN ARG... runs cachenet, which must exit with status 2, say one line that matches,
// and leave the working folder as it was.
func refuses(ts *testscript.TestScript, _ bool, args []string) {
	before := contents(ts)
	status(ts, false, append([]string{"2", "cachenet"}, args[1:]...))
	message := ts.ReadFile("stderr")
	switch {
	case ts.ReadFile("stdout") != "":
		ts.Fatalf("it wrote to standard output")
	case strings.Count(message, "\n") != 1 || !strings.HasPrefix(message, "cachenet: "):
		ts.Fatalf("it did not give one message")
	case !regexp.MustCompile(args[0]).MatchString(message):
		ts.Fatalf("the message does not match %s", args[0])
	case !slices.Equal(before, contents(ts)):
		ts.Fatalf("it changed the working folder")
	}
}

func contents(ts *testscript.TestScript) []string {
	var all []string
	ts.Check(filepath.WalkDir(ts.MkAbs("."), func(path string, entry fs.DirEntry, err error) error {
		if all = append(all, path); err == nil && entry.Type().IsRegular() {
			all = append(all, ts.ReadFile(path))
		}
		return err
	}))
	return all
}

// await FILE [TEXT] waits until a file exists, and holds the text.
func await(ts *testscript.TestScript, _ bool, args []string) {
	var text []byte
	var err error
	if !testenv.Eventually(2*time.Minute, func() bool {
		text, err = os.ReadFile(ts.MkAbs(args[0]))
		return err == nil && strings.Contains(string(text), strings.Join(args[1:], " "))
	}) {
		ts.Fatalf("it never came: %v\n%s", err, text)
	}
}

// signal INT|TERM signals the program in the background. After wait, `exited N` checks its status.
func sendSignal(ts *testscript.TestScript, _ bool, args []string) {
	cmd := ts.BackgroundCmds()[0]
	ts.Check(cmd.Process.Signal(map[string]os.Signal{"INT": os.Interrupt, "TERM": syscall.SIGTERM}[args[0]]))
	ts.SetCmd("exited", func(ts *testscript.TestScript, _ bool, args []string) {
		if got := cmd.ProcessState.ExitCode(); strconv.Itoa(got) != args[0] {
			ts.Fatalf("exit status %d, want %s", got, args[0])
		}
	})
}

// replace FILE PATTERN TEXT changes the first match in a file.
func replace(ts *testscript.TestScript, _ bool, args []string) {
	text := ts.ReadFile(args[0])
	at := regexp.MustCompile(args[1]).FindStringIndex(text)
	if at == nil {
		ts.Fatalf("no match")
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(text[:at[0]]+args[2]+text[at[1]:]), 0o666))
}
