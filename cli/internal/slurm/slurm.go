// Package slurm submits the shards of a scenario as a job array, and a job that merges them.
package slurm

import (
	"bytes"
	"context"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// Folder is the place, inside the output folder, of what the jobs need and of their logs.
const Folder = "slurm"

// Job is a scenario to spread over a cluster.
type Job struct {
	// Out is the output folder, which the cluster's nodes must see under the same full path.
	Out  string
	Name string
	// Program is what to call the copy of the running binary that the jobs use.
	Program string
	// Scenario is YAML that names its files by their full paths.
	Scenario string
	Shards   int
	// RunFlags go to each shard, and ReportFlags to the merge. Jobs is --jobs, or 0 for the
	// cores that Slurm gives a task.
	RunFlags, ReportFlags []string
	Jobs                  int
	// Sbatch is the user's options, for both jobs.
	Sbatch []string
}

// Submit queues a job that has been staged, and returns the ids of the array and of the merge job.
// Without ids, nothing is queued. An error comes with them only after sbatch's --wait.
func (j *Job) Submit(ctx context.Context) (array, merge string, err error) {
	// An sbatch that is cut off may have queued a job whose id nobody then knows.
	whole := context.WithoutCancel(ctx)
	// To wait for the merge is to wait for all, and it must be queued whatever becomes of the shards.
	atOnce := slices.DeleteFunc(slices.Clone(j.Sbatch), func(option string) bool { return option == "--wait" || option == "-W" })
	array, cluster, err := j.sbatch(whole, atOnce, "shard", "-%a", "--array=1-"+strconv.Itoa(j.Shards))
	if array == "" {
		return "", "", err
	}
	// It is "afterany" so that a failed shard gives a report that names the missing runs.
	if err = ctx.Err(); err == nil {
		merge, _, err = j.sbatch(whole, j.Sbatch, "merge", "", "--dependency=afterany:"+array)
	}
	if merge == "" {
		cancel := []string{array}
		if cluster != "" {
			cancel = append(cancel, "--clusters="+cluster)
		}
		if _, undo := call(whole, "scancel", cancel...); undo != nil {
			return "", "", fmt.Errorf("%w; job array %s is still queued: %w", err, array, undo)
		}
		return "", "", err
	}
	return array, merge, err
}

// sbatch submits one of the scripts. The last of two like options wins, so the user's override
// the defaults, and not what makes the job what it is.
func (j *Job) sbatch(ctx context.Context, options []string, script, logNumber, essential string) (id, cluster string, err error) {
	dir := filepath.Join(j.Out, Folder)
	log := filepath.Join(strings.ReplaceAll(dir, "%", "%%"), script+logNumber+".log")
	defaults := []string{"--job-name=" + j.Name + "-" + script, "--output=" + log, "--open-mode=append", "--requeue"}
	out, err := call(ctx, "sbatch", slices.Concat(defaults, options, []string{essential, "--parsable", filepath.Join(dir, script+".sh")})...)
	// A site's submit filter may print lines of its own first.
	id, cluster, _ = strings.Cut(out[strings.LastIndex(out, "\n")+1:], ";")
	_, notID := strconv.ParseUint(id, 10, 64)
	switch {
	case notID != nil && err != nil:
		return "", "", err
	case notID != nil:
		return "", "", fmt.Errorf("sbatch printed %q and no job id; look in squeue for a job that it may have queued", out)
	case err != nil:
		return id, cluster, fmt.Errorf("job %s was not seen to succeed; its log is in %s: %w", id, dir, err)
	}
	return id, cluster, nil
}

func call(ctx context.Context, program string, args ...string) (string, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("%s failed (%w)", program, err)
		if said := strings.Fields(stderr.String()); len(said) > 0 {
			err = fmt.Errorf("%w: %s", err, strings.Join(said, " "))
		}
	}
	return strings.TrimSpace(string(out)), err
}
