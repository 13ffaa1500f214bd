// Package slurm submits the shards of a scenario as a job array, and a job that merges them.
package slurm

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/kballard/go-shellquote"

	"github.com/cachenet/cachenet/internal/atomicfile"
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

// Submit returns the ids of the array and of the merge job. If it fails, neither is queued.
func (j *Job) Submit(ctx context.Context) (array, merge string, err error) {
	if j.Out, err = filepath.Abs(j.Out); err != nil {
		return "", "", err
	}
	if err := j.stage(); err != nil {
		return "", "", err
	}
	// An sbatch that is cut off may have queued a job whose id nobody then knows.
	whole := context.WithoutCancel(ctx)
	array, cluster, err := j.sbatch(whole, "shard", "%a", "--array=1-"+strconv.Itoa(j.Shards))
	if err != nil {
		return "", "", err
	}
	// It is "afterany" so that a failed shard gives a report that names the missing runs.
	if err = ctx.Err(); err == nil {
		merge, _, err = j.sbatch(whole, "merge", "%j", "--dependency=afterany:"+array)
	}
	if err != nil {
		cancel := []string{array}
		if cluster != "" {
			cancel = append(cancel, "--clusters="+cluster)
		}
		if _, undo := call(whole, "scancel", cancel...); undo != nil {
			return "", "", fmt.Errorf("%w; job array %s is still queued: %w", err, array, undo)
		}
		return "", "", err
	}
	return array, merge, nil
}

// stage writes what the jobs need. They get a copy of the binary, because `go run` deletes its
// own, and a rebuild while they wait in the queue must not change them.
func (j *Job) stage() error {
	dir := filepath.Join(j.Out, Folder)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	program := shellquote.Join("./" + Folder + "/" + j.Program)
	jobs := `"${SLURM_CPUS_PER_TASK:-1}"`
	if j.Jobs > 0 {
		jobs = strconv.Itoa(j.Jobs)
	}
	const script = "#!/bin/sh\n# %s\ncd %s || exit\nexec %s %s\n"
	shard := fmt.Sprintf(`run %s/scenario.yaml --resume --shard "$SLURM_ARRAY_TASK_ID/%d" --out "%s" --jobs %s %s`,
		Folder, j.Shards, shardDir("$SLURM_ARRAY_TASK_ID", j.Shards), jobs, shellquote.Join(j.RunFlags...))
	for _, file := range [][2]string{
		{"scenario.yaml", j.Scenario},
		{"shard.sh", fmt.Sprintf(script, "One shard. If it is requeued, it carries on from its finished runs.", shellquote.Join(j.Out), program, shard)},
		{"merge.sh", fmt.Sprintf(script, "The report of all shards.", shellquote.Join(j.Out), program, "report . "+shellquote.Join(j.ReportFlags...))},
	} {
		if err := write(filepath.Join(dir, file[0]), strings.NewReader(file[1])); err != nil {
			return err
		}
	}
	return copyBinary(filepath.Join(dir, j.Program))
}

func copyBinary(to string) error {
	path, err := os.Executable()
	if err != nil {
		return err
	}
	binary, err := os.Open(path)
	if err != nil {
		return err
	}
	defer binary.Close()
	if err := write(to, binary); err != nil {
		return err
	}
	return os.Chmod(to, 0o755)
}

func write(path string, from io.Reader) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := io.Copy(w, from)
		return err
	})
}

// sbatch submits one of the scripts. The last of two like options wins, so the user's override
// the defaults, and not what makes the job what it is.
func (j *Job) sbatch(ctx context.Context, script, logNumber, essential string) (id, cluster string, err error) {
	dir := filepath.Join(j.Out, Folder)
	log := filepath.Join(strings.ReplaceAll(dir, "%", "%%"), script+"-"+logNumber+".log")
	defaults := []string{"--job-name=" + j.Name + "-" + script, "--output=" + log, "--open-mode=append", "--requeue"}
	out, err := call(ctx, "sbatch", slices.Concat(defaults, j.Sbatch, []string{essential, "--parsable", filepath.Join(dir, script+".sh")})...)
	if err != nil {
		return "", "", err
	}
	// A site's submit filter may print lines of its own first.
	id, cluster, _ = strings.Cut(out[strings.LastIndex(out, "\n")+1:], ";")
	if _, err := strconv.ParseUint(id, 10, 64); err != nil {
		return "", "", fmt.Errorf("sbatch printed %q and no job id; look in squeue for a job that it may have queued", out)
	}
	return id, cluster, nil
}

func call(ctx context.Context, program string, args ...string) (string, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s failed (%w): %s", program, err, strings.Join(strings.Fields(stderr.String()), " "))
	}
	return strings.TrimSpace(string(out)), nil
}
