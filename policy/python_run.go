package policy

// This file is the life of one run's interpreter.

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"
	"time"
)

// pythonBoot reads a pythonStart, and runs its modules. It first takes the working folder off the
// module path, so that no file there runs unasked.
const pythonBoot = `import sys
if sys.version_info < (3, 9): sys.exit("cachenet needs Python 3.9 or later, and this is " + sys.version)
sys.path[:] = filter(None, sys.path)
import json, types
start = json.loads(open(3, "rb", closefd=False).readline())
for name, source in start["Modules"]:
    module = sys.modules[name] = types.ModuleType(name)
    exec(compile(source, "<" + name + ">", "exec"), vars(module))
module.main(start)`

type pythonStart struct {
	// Modules holds names and sources.
	Modules [][2]string
	Files   []pythonFile
	Seed    uint64
	Spin    bool
}

// slowCall is how long a call may take before the user is told of it. It is less than an emulated
// node may stay silent, so that the node's last words name the policy.
const slowCall = 4 * time.Second

// pythonRun is the interpreter of one run, and what lives in it.
type pythonRun struct {
	ctx     context.Context
	program *pythonProgram
	output  io.Writer
	// dry says that the run must leave nothing behind.
	dry bool

	process   *pythonProcess // nil until a node needs it
	instances []*pythonInstance
	networks  []*Network
	sent      packer
	// orders is what is left of the last message.
	orders unpacker
	// place is what Python is doing, and busy says that it has not returned from there.
	place pythonPlace
	busy  bool
	// named holds the hooks that the user has been told are slow.
	named map[pythonCall]bool
}

// pythonPlace is a hook of an instance. The zero value is the loading of the files.
type pythonPlace struct {
	instance *pythonInstance
	hook     pythonCall
}

func (r *pythonRun) files() string { return strings.Join((&Python{*r.program}).Files(), ", ") }

// start starts the interpreter, which loads the files and says what it has found.
func (r *pythonRun) start(seed uint64, found *pythonProgram) (err error) {
	// With one core, as an emulated node has, a side that spins only keeps the other waiting. And Python
	// can watch shared memory safely only on a processor that keeps stores in order.
	spin := runtime.GOMAXPROCS(0) > 1 && runtime.GOARCH == "amd64"
	if r.process, err = startPython(r.ctx, r.program, r.output, spin, r.waiting); err != nil {
		return err
	}
	r.named = map[pythonCall]bool{}
	start, _ := json.Marshal(pythonStart{ // Text and numbers always encode.
		Modules: [][2]string{{"cachenet", pythonModule}, {"cachenet_loader", pythonLoader}, {"cachenet_process", pythonProcessModule}, {"cachenet_runner", pythonRunner}},
		Files:   r.program.Files, Seed: seed, Spin: spin,
	})
	var o pythonOrder
	if err = r.process.boot(append(start, '\n')); err == nil {
		err = r.receive(&o)
	}
	if err == nil {
		err = json.Unmarshal(o.payload, found)
	}
	if err != nil && !strings.HasPrefix(err.Error(), r.program.Files[0].Path) {
		err = fmt.Errorf("loading %s: %w", r.files(), err)
	}
	return err
}

func (r *pythonRun) ensureStarted(seed uint64) error {
	if r.process != nil {
		return nil
	}
	var found pythonProgram
	if err := r.start(seed, &found); err != nil {
		return err
	}
	if found.Digest != r.program.Digest {
		return fmt.Errorf("a module that %s imports has changed since the command began; start it again", r.files())
	}
	return nil
}

func (r *pythonRun) send(f *pythonFrame) error {
	r.sent, r.busy = r.sent[:0].frame(f), true
	return r.process.send(r.sent)
}

// receive takes the next order. One that fails the run comes back as an error.
func (r *pythonRun) receive(o *pythonOrder) (err error) {
	if len(r.orders) == 0 {
		if r.orders, err = r.process.receive(); err != nil {
			return err
		}
	}
	*o = r.orders.order()
	if r.busy = o.verb != orderReturn; o.verb == orderFail {
		return errors.New(string(o.payload))
	}
	return nil
}

// waiting is told now and then how long Python has been silent. A slow call is named but not ended,
// since training a model may take any time.
func (r *pythonRun) waiting(silence time.Duration) {
	if silence < slowCall || r.named[r.place.hook] {
		return
	}
	r.named[r.place.hook] = true
	what := "Python has been loading " + r.files()
	if i := r.place.instance; i != nil {
		what = fmt.Sprintf("%s at %s has been in %s.%s", i.class.Name, i.node.Name, i.class.Class, r.place.hook)
	}
	fmt.Fprintf(os.Stderr, "warning: %s for %.0f s; if it hangs, Ctrl-C ends it\n", what, silence.Seconds())
	if r.place.instance != nil {
		r.process.showPlace()
	}
}

// end ends the interpreter. After a good run it exits as a script does, so that open files are flushed.
func (r *pythonRun) end() {
	if r.process == nil {
		return
	}
	if !r.dry && !r.busy && r.send(&pythonFrame{call: callAnswer}) == nil {
		r.process.awaitExit()
	}
	r.process.close()
	r.process = nil
}
