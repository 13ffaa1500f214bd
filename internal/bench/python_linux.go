package main

import (
	"fmt"
	"os"
)

const lcdInPython = `import cachenet


class Down(cachenet.Policy):
    name = "down"

    def keep(self, interest: cachenet.Interest, data: cachenet.Data) -> bool:
        return data.above == 0
`

// python runs LCD in Python on the tree of seven routers, and checks it against the built-in.
func python(b *bench) error {
	const requests = "workload.requests=500000"
	file := b.newPath(".py")
	if err := os.WriteFile(file, []byte(lcdInPython), 0o644); err != nil {
		return err
	}
	builtin, _, err := b.run("sim", tree7, "--set", requests, "--set", "policies=lcd")
	if err != nil {
		return err
	}
	want := builtin[0].Summary
	var perCPUSecond []float64
	m, err := b.inTurn(func() (float64, error) {
		runs, c, err := b.run("sim", tree7, "--set", requests, "--set", "policies=down", "--python", file)
		if err != nil {
			return 0, err
		}
		if got := runs[0].Summary.CacheHits; got != want.CacheHits {
			return 0, fmt.Errorf("LCD in Python has %d hits, and the built-in %d", got, want.CacheHits)
		}
		perCPUSecond = append(perCPUSecond, float64(want.Requests)/c.cpuSeconds)
		return float64(want.Requests) / c.seconds, nil
	})
	if err == nil {
		fmt.Printf("  %.0f requests per second and %.0f per CPU-second, start-up and the report included\n", m[0], median(perCPUSecond))
	}
	return err
}
