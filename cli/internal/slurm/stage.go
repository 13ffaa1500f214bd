package slurm

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/kballard/go-shellquote"

	"github.com/cachenet/cachenet/internal/atomicfile"
)

// Stage writes what the jobs need. They get a copy of the binary, because `go run` deletes its
// own, and a rebuild while they wait in the queue must not change them.
func (j *Job) Stage() (err error) {
	if j.Out, err = filepath.Abs(j.Out); err != nil {
		return err
	}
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
