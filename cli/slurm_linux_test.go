package cli_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/orchestrator"
)

// TestSlurm starts a cluster of its own, and runs again inside it.
func TestSlurm(t *testing.T) {
	const inside = "CACHENET_TEST_CLUSTER"
	if os.Getenv(inside) != "" {
		runScripts(t, "testdata/slurm")
		return
	}
	t.Parallel()
	needBackend(t, orchestrator.Netns)
	for _, program := range []string{"sbatch", "munge"} {
		if _, err := exec.LookPath(program); err != nil {
			testenv.Unavailable(t, "slurm-wlm and munge are not installed")
		}
	}
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command(filepath.Join("..", "scripts", "with-slurm.sh"), self, "-test.v", "-test.run", "^TestSlurm$")
	cmd.Env = append(cmd.Environ(), inside+"=1")
	if output, err := cmd.CombinedOutput(); err != nil || !strings.Contains(string(output), "--- PASS: TestSlurm ") {
		t.Fatalf("%v\n%s", err, output)
	}
}
