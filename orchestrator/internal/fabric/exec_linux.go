package fabric

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/cachenet/cachenet/orchestrator/internal/fabric/supervisor"
)

func execUnder(find func(context.Context) (*supervisor.Supervisor, error)) func(context.Context, int, Command) (int, error) {
	return func(ctx context.Context, node int, c Command) (int, error) {
		program, err := c.program(node)
		if err != nil {
			return 0, err
		}
		s, err := find(ctx)
		if err != nil {
			return 0, cmp.Or(ctx.Err(), err)
		}
		null, err := os.OpenFile(os.DevNull, os.O_RDWR, 0)
		if err != nil {
			return 0, err
		}
		defer null.Close()
		files := [3]*os.File{cmp.Or(c.Stdin, null), cmp.Or(c.Stdout, null), cmp.Or(c.Stderr, null)}
		// In a pipeline the terminal is left alone, for the other programs in it.
		if program.Terminal = isTerminal(files[0]) && isTerminal(files[1]); program.Terminal {
			var hangUp context.CancelFunc
			ctx, hangUp = context.WithCancel(ctx)
			defer hangUp()
			relay, err := lendTerminal(files[0], files[1], hangUp)
			if err != nil {
				return 0, err
			}
			defer relay.Close()
			for i, file := range files {
				if isTerminal(file) {
					files[i] = relay.program
				}
			}
		}
		return s.Exec(ctx, program, files)
	}
}

// program fills in the defaults and finds the executable.
func (c Command) program(node int) (p supervisor.Program, err error) {
	if len(c.Args) == 0 {
		return p, errors.New("no program is named")
	}
	p = supervisor.Program{Node: node, Args: c.Args, Env: c.Env}
	if p.Env == nil {
		p.Env = os.Environ()
	}
	if p.Dir, err = filepath.Abs(c.Dir); err != nil {
		return p, err
	}
	if _, err := os.Stat(p.Dir); err != nil {
		return p, fmt.Errorf("the folder to run %s in: %w", c.Args[0], err)
	}
	p.Path, err = lookPath(c.Args[0], p.Dir, p.Env)
	return p, err
}

// lookPath is exec.LookPath for another folder and environment than this process's.
func lookPath(name, dir string, env []string) (string, error) {
	search := "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"
	for _, variable := range env {
		if value, ok := strings.CutPrefix(variable, "PATH="); ok {
			search = value
		}
	}
	folders := filepath.SplitList(search)
	if strings.Contains(name, "/") {
		folders = []string{""}
	}
	for _, folder := range folders {
		path := filepath.Join(folder, name)
		if !filepath.IsAbs(path) {
			path = filepath.Join(dir, path)
		}
		if info, err := os.Stat(path); err == nil && !info.IsDir() && unix.Access(path, unix.X_OK) == nil {
			return path, nil
		}
	}
	return "", &exec.Error{Name: name, Err: exec.ErrNotFound}
}
