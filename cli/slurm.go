package cli

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/kballard/go-shellquote"
	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/cli/internal/console"
	"github.com/cachenet/cachenet/internal/atomicfile"
	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/outdir"
	"github.com/cachenet/cachenet/orchestrator"
)

// maxDefaultShards caps the default number of shards, well within the usual limits on a user's queued jobs.
const maxDefaultShards = 100

// submit implements --slurm: it queues a job array of shards and a job that merges them, and returns.
func (t *tool) submit(c *cli.Context, s *orchestrator.Scenario, o orchestrator.Options) error {
	sbatch, err := sbatchOptions(c.StringSlice("sbatch"))
	if err != nil {
		return err
	}
	outline, err := orchestrator.Check(c.Context, s, t.policies)
	if err != nil {
		return err
	}
	if err := checkSbatch(); err != nil {
		return err
	}
	if o.Backend == orchestrator.Docker && t.policies.Python() != nil {
		_, _, err := o.Backend.ChooseFor(c.Context, t.policies)
		return err // Now, and not in every job.
	}
	why := ""
	if o.Backend == orchestrator.Auto {
		o.Backend, why = orchestrator.Sim, "every shard must use the same one, and it works on any of the cluster's nodes"
	}
	if err := o.Validate(); err != nil { // --dilate may not suit the backend that was chosen.
		return err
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

	job := slurmJob{Out: dir.Path, Name: t.program, Program: t.program, Scenario: outline.YAML, Shards: shards, Jobs: o.Jobs, Sbatch: sbatch,
		RunFlags: append([]string{"--backend", string(o.Backend)}, pythonWords(t.policies.Python().Files())...)}
	if o.Dilation != 0 {
		job.RunFlags = append(job.RunFlags, "--dilate", o.Dilation.String())
	}
	if o.MixBuilds {
		job.RunFlags = append(job.RunFlags, "--mix-builds")
	}
	if job.ReportFlags, err = reportFlags(c); err != nil {
		return err
	}
	var array, merge string
	if err = job.stage(); err == nil {
		dir.Close() // The merge job takes the folder, and may start at once.
		array, merge, err = job.submit(c.Context)
	}
	if merge == "" {
		if !o.Resume {
			_ = os.RemoveAll(filepath.Join(dir.Path, slurmFolder)) // Otherwise the corrected command would be refused.
		}
		return dir.Explain(err)
	}
	t.sayBackend(o.Backend, why)
	t.notes(outline.Notes)
	t.Table([][]string{
		{"array job", array + ": " + console.Count(len(outline.Runs), "run") + " in " + console.Count(shards, "shard")},
		{"merge job", merge},
		{"logs", filepath.Join(dir.Path, slurmFolder)},
		{"report", filepath.Join(dir.Path, "report.html") + ", once the merge job has run"},
	})
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.ExitCode() == int(statusUnfaithful) {
		t.Warn("not every run was faithful; the report says why")
		return statusUnfaithful // With --wait, sbatch exits as the merge job did.
	}
	return err
}

// shardsFor returns the number of shards, or an error if they would overwrite or mix with what dir holds.
func shardsFor(dir *outdir.Dir, outline *orchestrator.Outline, o orchestrator.Options, asked int) (int, error) {
	earlier, count, err := existingShards(dir.Path)
	if err != nil {
		return 0, err
	}
	_, err = os.Stat(filepath.Join(dir.Path, slurmFolder, "shard.sh"))
	switch submitted := err == nil || len(earlier) > 0; {
	case !submitted:
		err = dir.Vacant(slurmFolder)
	case !o.Resume:
		err = badinput.Errorf("%s already holds the jobs of a scenario; add --resume to run what they did not, or choose another folder with --out", dir.Path)
	case asked > 0 && count > 0 && asked != count:
		err = badinput.Errorf("%s was split into %d shards, not %d; leave out --shards", dir.Path, count, asked)
	default:
		err = resumable(append(earlier, dir.Path), outline, &o)
	}
	return cmp.Or(count, asked, min(len(outline.Runs), maxDefaultShards)), err
}

func resumable(dirs []string, outline *orchestrator.Outline, o *orchestrator.Options) error {
	for _, dir := range dirs {
		spool := newSpool()
		defer spool.Close()
		saved, err := outdir.Saved(spool, dir)
		if err == nil && saved != nil {
			err = outdir.Resumable(dir, saved, outline.Fingerprint, string(o.Backend), outline.Build, o.MixBuilds)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// reportFlags returns the flags to pass to the merge job, which runs in another folder.
func reportFlags(c *cli.Context) (flags []string, err error) {
	for _, name := range []string{"strict", "mix-builds"} {
		if c.Bool(name) {
			flags = append(flags, "--"+name)
		}
	}
	if metric := c.String("rank-by"); metric != "" {
		flags = append(flags, "--rank-by", metric)
	}
	if echarts := c.String("echarts"); echarts != "" {
		if echarts != "none" {
			echarts, err = filepath.Abs(echarts)
		}
		flags = append(flags, "--echarts", echarts)
	}
	return flags, err
}

func shardDir(index string, count int) string { return fmt.Sprintf("shard-%s-of-%d", index, count) }

// existingShards returns the shard folders that earlier jobs made in out, and the N of their
// names (shard-I-of-N), or 0 if there are none.
func existingShards(out string) (dirs []string, count int, err error) {
	entries, err := os.ReadDir(out)
	for _, entry := range entries {
		var i, n int
		if _, err := fmt.Sscanf(entry.Name(), "shard-%d-of-%d", &i, &n); err == nil && entry.IsDir() {
			dirs, count = append(dirs, filepath.Join(out, entry.Name())), n
		}
	}
	return dirs, count, err
}

// checkSbatch returns an error if sbatch is not installed.
func checkSbatch() error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return errors.New("--slurm needs sbatch, which is not in PATH; run it on the cluster's login node, or use --shard I/N with another scheduler")
	}
	return nil
}

// sbatchOptions turns the values of --sbatch into arguments of sbatch. Each is split as a shell
// would, so "-p debug" and "--time=10 --mem=1G" both work.
func sbatchOptions(values []string) ([]string, error) {
	var args []string
	for _, value := range values {
		words, err := shellquote.Split(value)
		if err != nil {
			return nil, badinput.Errorf("--sbatch %q: %w", value, err)
		}
		for _, word := range words {
			name, _, _ := strings.Cut(word, "=")
			switch last := len(args) - 1; {
			case name == "--array" || strings.HasPrefix(word, "-a"):
				return nil, badinput.Errorf("--sbatch %q: the array is made for you; give its size with --shards N", value)
			case slices.Contains([]string{"--wrap", "--test-only", "--quiet", "-Q"}, name):
				return nil, badinput.Errorf("--sbatch %q: with %s, sbatch would not queue the script and name its job; leave it out", value, name)
			case !strings.HasPrefix(word, "-") && (last < 0 || !strings.HasPrefix(args[last], "-") || strings.Contains(args[last], "=")):
				// sbatch would take it for the script.
				return nil, badinput.Errorf("--sbatch %q: %q is not an option; write one as sbatch takes it, as in --sbatch --time=10", value, word)
			}
			args = append(args, word)
		}
	}
	return args, nil
}

// slurmFolder is the place, inside the output folder, of what the jobs need and of their logs.
const slurmFolder = "slurm"

// slurmJob is a scenario to spread over a cluster.
type slurmJob struct {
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

// submit queues a job that has been staged, and returns the ids of the array and of the merge job.
// If the ids are empty, nothing is queued. Ids and an error come together only with sbatch's --wait.
func (j *slurmJob) submit(ctx context.Context) (array, merge string, err error) {
	// Never interrupt sbatch: it might have queued a job without printing its id.
	uncancelled := context.WithoutCancel(ctx)
	// Only the merge job gets --wait. It ends last, and must be queued even if the shards fail.
	atOnce := slices.DeleteFunc(slices.Clone(j.Sbatch), func(option string) bool { return option == "--wait" || option == "-W" })
	array, cluster, err := j.sbatch(uncancelled, atOnce, "shard", "-%a", "--array=1-"+strconv.Itoa(j.Shards))
	if array == "" {
		return "", "", err
	}
	// A job's id holds only on its own cluster, and --clusters may let sbatch choose among several.
	var pinned []string
	if cluster != "" {
		pinned = []string{"--clusters=" + cluster}
	}
	// It is "afterany" so that a failed shard gives a report that names the missing runs.
	if err = ctx.Err(); err == nil {
		merge, _, err = j.sbatch(uncancelled, slices.Concat(j.Sbatch, pinned), "merge", "", "--dependency=afterany:"+array)
	}
	if merge == "" {
		if _, undo := runSlurmTool(uncancelled, "scancel", append([]string{array}, pinned...)...); undo != nil {
			return "", "", fmt.Errorf("%w; job array %s is still queued: %w", err, array, undo)
		}
		return "", "", err
	}
	return array, merge, err
}

// sbatch submits one of the scripts. When an option is repeated the last one wins, so the
// user's options come after the defaults and before the essential one.
func (j *slurmJob) sbatch(ctx context.Context, options []string, script, logNumber, essential string) (id, cluster string, err error) {
	dir := filepath.Join(j.Out, slurmFolder)
	defaults := []string{"--job-name=" + j.Name + "-" + script, "--output=" + logPattern(dir, script, logNumber), "--open-mode=append", "--requeue"}
	out, err := runSlurmTool(ctx, "sbatch", slices.Concat(defaults, options, []string{essential, "--parsable", filepath.Join(dir, script+".sh")})...)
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

// logPattern names a script's log as sbatch's --output takes it. Slurm drops a single backslash, and expands
// nothing in a name that has any. So in such a folder the shards append to one log.
func logPattern(dir, script, number string) string {
	if strings.Contains(filepath.ToSlash(dir), `\`) {
		return filepath.Join(strings.ReplaceAll(dir, `\`, `\\`), script+".log")
	}
	return filepath.Join(strings.ReplaceAll(dir, "%", "%%"), script+number+".log")
}

func runSlurmTool(ctx context.Context, program string, args ...string) (string, error) {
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

// stage writes what the jobs need. They get a copy of the binary, because `go run` deletes its
// own, and a rebuild while they wait in the queue must not change them.
func (j *slurmJob) stage() (err error) {
	if j.Out, err = filepath.Abs(j.Out); err != nil {
		return err
	}
	dir := filepath.Join(j.Out, slurmFolder)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	program := shellquote.Join("./" + slurmFolder + "/" + j.Program)
	jobs := `"${SLURM_CPUS_PER_TASK:-1}"`
	if j.Jobs > 0 {
		jobs = strconv.Itoa(j.Jobs)
	}
	const script = "#!/bin/sh\n# %s\ncd %s || exit\nexec %s %s\n"
	shard := fmt.Sprintf(`run %s/scenario.yaml --resume --shard "$SLURM_ARRAY_TASK_ID/%d" --out "%s" --jobs %s %s`,
		slurmFolder, j.Shards, shardDir("$SLURM_ARRAY_TASK_ID", j.Shards), jobs, shellquote.Join(j.RunFlags...))
	for _, file := range [][2]string{
		{"scenario.yaml", j.Scenario},
		{"shard.sh", fmt.Sprintf(script, "One shard. If it is requeued, it carries on from its finished runs.", shellquote.Join(j.Out), program, shard)},
		{"merge.sh", fmt.Sprintf(script, "The report of all shards.", shellquote.Join(j.Out), program, "report . "+shellquote.Join(j.ReportFlags...))},
	} {
		if err := writeFrom(filepath.Join(dir, file[0]), strings.NewReader(file[1])); err != nil {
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
	if err := writeFrom(to, binary); err != nil {
		return err
	}
	return os.Chmod(to, 0o755)
}

func writeFrom(path string, from io.Reader) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := io.Copy(w, from)
		return err
	})
}
