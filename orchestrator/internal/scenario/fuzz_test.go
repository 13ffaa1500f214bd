package scenario_test

import (
	"testing"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/orchestrator/internal/scenario"
)

// FuzzScenario expects any text and --set to be either refused as bad input, or written back as a
// scenario that reads the same.
func FuzzScenario(f *testing.F) {
	f.Add([]byte(clean), "policies.fix.p", "0.2")
	f.Add([]byte("topology: {link: &l {delay: 1ms}, access: {<<: *l}}\nseeds: [3, 4]"), "sweep.cache.size", "1,2%")
	f.Add([]byte("sweep: {workload.alpha: [1, 2], policies.0: [lce, lcd]}\nworkload: {gap: 5s..7s, users: [1, 3]}"), "name", `"é\n"`)
	f.Add([]byte("events: [{at: 5s, link: [a, b], state: down}]\ncache: {overrides: [{at: edge, policy: lcd}]}"), "catalog.size", "{distribution: normal}")
	f.Fuzz(func(t *testing.T, text []byte, key, value string) {
		refused := func(err error) bool {
			if err != nil && !badinput.Is(err) {
				t.Fatalf("not bad input: %v", err)
			}
			return err != nil
		}
		s, err := scenario.Parse("s.yaml", text, ".")
		if refused(err) {
			return
		}
		refused(s.Set(key, value))
		list, err := s.Points()
		if refused(err) || len(list) > 100 {
			return
		}
		once := written(t, s)
		again, err := scenario.Parse("s.yaml", []byte(once), ".")
		if err != nil {
			t.Fatalf("%v in\n%s", err, once)
		}
		if twice := written(t, again); twice != once {
			t.Fatalf("\n%s\nreads back as\n%s", once, twice)
		}
	})
}
