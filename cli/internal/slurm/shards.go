package slurm

import (
	"fmt"
	"os"
	"path/filepath"
)

func shardDir(index string, count int) string { return fmt.Sprintf("shard-%s-of-%d", index, count) }

// Shards returns the shard folders that earlier jobs made in out, and the number of shards that
// they were of, or 0.
func Shards(out string) (dirs []string, count int, err error) {
	entries, err := os.ReadDir(out)
	for _, entry := range entries {
		var i, n int
		if _, err := fmt.Sscanf(entry.Name(), "shard-%d-of-%d", &i, &n); err == nil && entry.IsDir() {
			dirs, count = append(dirs, filepath.Join(out, entry.Name())), n
		}
	}
	return dirs, count, err
}
