package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/cachenet/cachenet/images"
)

const (
	cernet2      = `{topology: {name: cernet2}, workload: {requests: 1}, policies: [lce]}`
	cernet2Nodes = 41
)

func containers(b *bench) error {
	// The first lab imports the image, which the baseline then uses too.
	var image string
	first, err := b.lab("docker", cernet2, func() error {
		c, err := timed("docker", "ps", "--filter", "label=cachenet=node", "--format", "{{.Image}}")
		image, _, _ = strings.Cut(c.output, "\n")
		return err
	})
	if err != nil {
		return err
	}
	m, err := b.inTurn(
		func() (float64, error) { return b.lab("docker", cernet2, func() error { return nil }) },
		func() (float64, error) { return b.idleContainers(image) },
	)
	if err != nil {
		return err
	}
	fmt.Printf("  set-up takes %.1f s (%.1f s with the image's import): %.2f times the %.1f s of docker run\n", m[0], first, m[0]/m[1], m[1])
	return b.betweenRuns()
}

// idleContainers starts as many containers as CERNET2 has nodes, four at a time.
func (b *bench) idleContainers(image string) (float64, error) {
	var group errgroup.Group
	group.SetLimit(4)
	ids, began := make([]string, cernet2Nodes), time.Now()
	for i := range ids {
		group.Go(func() error {
			c, err := timed("docker", "run", "--detach", "--interactive", "--network", "none", "--env", images.Env,
				"--entrypoint", images.Program, image, "fabric:node", "idle")
			ids[i] = strings.TrimSpace(c.output)
			return err
		})
	}
	starting := group.Wait()
	seconds := time.Since(began).Seconds()
	_, err := timed("docker", append([]string{"rm", "--force"}, strings.Fields(strings.Join(ids, " "))...)...)
	return seconds, errors.Join(starting, err)
}

// betweenRuns watches runs of one request being saved. The time from one to the next holds the
// request itself, the counting, the twin and the barrier.
func (b *bench) betweenRuns() error {
	const runs = 20
	out, done := b.newPath(""), make(chan error)
	scenario, err := b.write(cernet2)
	if err != nil {
		return err
	}
	go func() {
		_, err := timed(b.program, "run", scenario, "--backend", "docker", "--set", fmt.Sprint("seeds=", runs), "--out", out)
		done <- err
	}()
	var saves []time.Time
	for {
		select {
		case err := <-done:
			if err == nil && len(saves) < runs {
				err = fmt.Errorf("saw %d of %d runs being saved", len(saves), runs)
			}
			if err == nil {
				fmt.Printf("  %.2f s from the end of one run of a single request to the end of the next\n", saves[runs-1].Sub(saves[0]).Seconds()/(runs-1))
			}
			return err
		case now := <-time.After(10 * time.Millisecond):
			for saved, _ := filepath.Glob(filepath.Join(out, "*", "run-*.json")); len(saves) < len(saved); {
				saves = append(saves, now)
			}
		}
	}
}
