package slurm

import (
	"errors"
	"os/exec"
	"slices"
	"strings"

	"github.com/kballard/go-shellquote"

	"github.com/cachenet/cachenet/internal/badinput"
)

// Available says why nothing can be submitted from here, if that is so.
func Available() error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return errors.New("--slurm needs sbatch, which is not in PATH; run it on the cluster's login node, or use --shard I/N with another scheduler")
	}
	return nil
}

// Options turns the values of --sbatch into arguments of sbatch. Each is split as a shell
// would, so "-p debug" and "--time=10 --mem=1G" both work.
func Options(values []string) ([]string, error) {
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
