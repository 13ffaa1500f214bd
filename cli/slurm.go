package cli

import (
	"cmp"
	"errors"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/cli/internal/console"
	"github.com/cachenet/cachenet/cli/internal/slurm"
	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/outdir"
	"github.com/cachenet/cachenet/orchestrator"
)

// mostShards is the default's bound, well within the usual limits on a user's queued jobs.
const mostShards = 100

// submit is --slurm: it queues the runs and returns.
func (t *tool) submit(c *cli.Context, s *orchestrator.Scenario, o orchestrator.Options) error {
	sbatch, err := slurm.Options(c.StringSlice("sbatch"))
	if err != nil {
		return err
	}
	outline, err := orchestrator.Check(c.Context, s, t.policies)
	if err != nil {
		return err
	}
	if err := slurm.Available(); err != nil {
		return err
	}
	why := ""
	if o.Backend == orchestrator.Auto {
		o.Backend, why = orchestrator.Sim, "every shard must use the same one, and it works on any of the cluster's nodes"
	}
	dir, err := outdir.Take(o.Out, o.OutUnder, outline.Name)
	if err != nil {
		return err
	}
	defer dir.Close()
	shards, err := shardsFor(dir, outline, o, min(c.Int("shards"), len(outline.Runs)))
	if err != nil {
		return err
	}

	job := slurm.Job{Out: dir.Path, Name: t.program, Program: t.program, Scenario: outline.YAML, Shards: shards, Jobs: o.Jobs, Sbatch: sbatch,
		RunFlags: []string{"--backend", string(o.Backend)}}
	if job.ReportFlags, err = reportFlags(c); err != nil {
		return err
	}
	var array, merge string
	if err = job.Stage(); err == nil {
		dir.Close() // The merge job takes the folder, and may start at once.
		array, merge, err = job.Submit(c.Context)
	}
	if merge == "" {
		if !o.Resume {
			_ = os.RemoveAll(filepath.Join(dir.Path, slurm.Folder)) // So that the mended command is not refused.
		}
		return dir.Explain(err)
	}
	if why != "" {
		t.Say("The backend is %s: %s", o.Backend, why)
	}
	t.notes(outline.Notes)
	t.Table([][]string{
		{"array job", array + ": " + console.Count(len(outline.Runs), "run") + " in " + console.Count(shards, "shard")},
		{"merge job", merge},
		{"logs", filepath.Join(dir.Path, slurm.Folder)},
		{"report", filepath.Join(dir.Path, "report.html") + ", once the merge job has run"},
	})
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.ExitCode() == int(statusUnfaithful) {
		t.Warn("not every run was faithful; the report says why")
		return statusUnfaithful // With --wait, sbatch exits as the merge job did.
	}
	return err
}

// shardsFor returns the number of shards, having found that they would spoil nothing in dir.
func shardsFor(dir *outdir.Dir, outline *orchestrator.Outline, o orchestrator.Options, asked int) (int, error) {
	earlier, count, err := slurm.Shards(dir.Path)
	if err != nil {
		return 0, err
	}
	_, err = os.Stat(filepath.Join(dir.Path, slurm.Folder, "shard.sh"))
	switch submitted := err == nil || len(earlier) > 0; {
	case !submitted:
		err = dir.Vacant(slurm.Folder)
	case !o.Resume:
		err = badinput.Errorf("%s already holds the jobs of a scenario; add --resume to run what they did not, or choose another folder with --out", dir.Path)
	case asked > 0 && count > 0 && asked != count:
		err = badinput.Errorf("%s was split into %d shards, not %d; leave out --shards", dir.Path, count, asked)
	default:
		err = resumable(append(earlier, dir.Path), outline.Fingerprint, o.Backend)
	}
	return cmp.Or(count, asked, min(len(outline.Runs), mostShards)), err
}

func resumable(dirs []string, fingerprint string, backend orchestrator.Backend) error {
	for _, dir := range dirs {
		saved, err := outdir.Saved(dir)
		if err == nil && saved != nil {
			err = outdir.Resumable(dir, saved, fingerprint, string(backend))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// reportFlags repeats the flags that bear on the report, for a command in another folder.
func reportFlags(c *cli.Context) (flags []string, err error) {
	if c.Bool("strict") {
		flags = append(flags, "--strict")
	}
	if echarts := c.String("echarts"); echarts != "" {
		if echarts != "none" {
			echarts, err = filepath.Abs(echarts)
		}
		flags = append(flags, "--echarts", echarts)
	}
	return flags, err
}
