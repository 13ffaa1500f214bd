package traffic

import (
	"math"
	"slices"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
)

func TestBadWorkloads(t *testing.T) {
	ids, second := testenv.Write(t, "trace", "1\n2\n3\n"), &Interval{seconds(1), seconds(1)}
	for want, w := range map[string]Workload{
		`did you mean "zipf"`:                     {Kind: "zipff"},
		"workload.alpha: -1 is out of range":      {Popularity: Popularity{Alpha: new(-1.0)}},
		"workload.q: NaN is out of range":         {Popularity: Popularity{Q: new(math.NaN())}},
		"workload.popular: 10000 of 10000":        {Kind: "pareto", Popularity: Popularity{Popular: &Portion{Share: 1}}},
		"workload.share: 10% is out of range":     {Kind: "pareto", Popularity: Popularity{Share: share(0.1)}},
		"workload.split: 2 users cannot":          {Kind: "pareto", Popularity: Popularity{Split: "consumer"}},
		"workload.rate: 0 is out of range":        {Rate: new(0.0)},
		"workload.rate: +Inf is out of range":     {Rate: new(math.Inf(1))},
		"workload.rate: rate, user_rate and gap":  {Rate: new(1.0), Gap: second},
		"workload.rate: each user would wait":     {Arrivals: "uniform", Rate: new(1e-9), Requests: n64(1)},
		"workload.gap: is 0":                      {Gap: &Interval{}},
		"workload.gap: 2s to 1s":                  {Gap: &Interval{seconds(2), seconds(1)}},
		"workload.start: users begin at 1s":       {Gap: second, Start: second, Duration: new(seconds(1))},
		"workload.speedup: 0 is out of range":     {Speedup: new(0.0)},
		"workload.window: 0 is out of range":      {Window: &Window{}},
		"workload.retries: -1 is out of range":    {Retries: new(-1)},
		"workload.timeout: 0s is out of range":    {Timeout: new(seconds(0))},
		"workload.requests: 0 is out of range":    {Requests: n64(0)},
		"workload.duration: requests and":         {Requests: n64(1), Duration: new(seconds(1))},
		"workload.duration: leaves no time":       {Duration: new(seconds(0))},
		"workload.duration: that makes 1e+15":     {Rate: new(1e9), Duration: new(seconds(1e6))},
		"workload: the run would last 317 years":  {Rate: new(1e-6)},
		"workload.warmup: with sequential":        {Arrivals: "sequential", Warmup: Extent{Time: seconds(1)}},
		"workload.shift.every: with closed":       {Arrivals: "closed", Shift: &Shift{Every: Extent{Time: seconds(1)}}},
		"workload.shift.every: a step needs":      {Shift: &Shift{}},
		"workload.shift.by: 10000 of 10000":       {Shift: &Shift{Extent{Requests: 1}, &Portion{Share: 1}}},
		"workload.users: there may be no user":    {Users: &Users{Each: "0..3"}},
		`workload.users: "3..1" is not`:           {Users: &Users{Each: "3..1"}},
		"workload.users: 4000000 users are more":  {Arrivals: "closed", Users: &Users{Each: "2e6"}},
		`workload.users.at.r9: unknown consumer`:  {Users: &Users{At: map[string]string{"r9": "1"}}},
		"workload.classes: all weights are 0":     {Classes: []Class{{Weight: new(0.0)}}},
		"workload.classes: 65 classes":            {Classes: make([]Class, 65)},
		"workload.classes[1].name: two classes":   {Classes: []Class{{Name: "a"}, {Name: "a"}}},
		"workload.classes[0].alpha: -2":           {Classes: []Class{{Popularity: Popularity{Alpha: new(-2.0)}}}},
		"workload.arrivals: only a trace":         {Arrivals: "trace"},
		"workload.arrivals: the trace has no":     {File: ids, Arrivals: "trace"},
		"workload.file: is missing":               {Kind: "trace"},
		"workload.file: a file is replayed only":  {Kind: "zipf", File: ids},
		"workload.classes: a trace has no":        {File: ids, Classes: make([]Class, 1)},
		"workload.warmup: takes all":              {File: ids, Warmup: Extent{Requests: 3}},
		"workload.requests: the trace has only 2": {File: ids, Warmup: Extent{Requests: 1}, Requests: n64(3)},
		`workload.format: unknown value "json"`:   {File: ids, TraceFormat: TraceFormat{Format: "json"}},
		"nowhere.txt: file does not exist":        {File: "nowhere.txt"},
		"holds no requests":                       {File: testenv.Write(t, "trace", "")},
	} {
		_, err := Open(t.Context(), Catalog{}, w, "", consumers(2), nil)
		testenv.Refused(t, err, want)
	}
}

func TestKeysOfAnotherKindAreNoted(t *testing.T) {
	s := open(t, Catalog{}, Workload{Kind: "Pareto", Popularity: Popularity{Alpha: new(1.0)}, Arrivals: "sequential", Rate: new(5.0)}, 1)
	want := []string{"workload.alpha is not used by pareto", "workload.rate is not used with sequential arrivals"}
	if _, w := s.Resolved(); !slices.Equal(s.Info().Notes, want) || w.Alpha != nil || w.Rate != nil || w.Kind != "pareto" {
		t.Errorf("%q for %+v", s.Info().Notes, w)
	}
}
