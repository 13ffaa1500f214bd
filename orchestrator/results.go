package orchestrator

import (
	"cmp"
	"fmt"
	"path/filepath"
	"time"

	"github.com/kballard/go-shellquote"

	"github.com/cachenet/cachenet/internal/outdir"
	"github.com/cachenet/cachenet/internal/version"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/report"
	"github.com/cachenet/cachenet/topo"
)

// Read reads and merges saved results. Each path is a results.json, an output folder, or a
// folder of shards. Unlike [report.Read], it finds the finished runs of a process that was
// killed, or is still at work. It refuses to merge results that different builds made.
func Read(paths ...string) (*report.Results, error) { return outdir.Read(nil, false, paths...) }

// ReadMixed is [Read] for results that different builds may have made. If they did, a note says so.
func ReadMixed(paths ...string) (*report.Results, error) { return outdir.Read(nil, true, paths...) }

// head is a plan's results before any run. Nothing in it depends on the time, the output folder,
// the shard or the number of jobs, so that the same scenario gives the same bytes.
func head(p *plan.Plan, backend Backend, o *Options) *report.Results {
	command := fmt.Sprintf("%s run scenario.yaml --backend %s", cmp.Or(o.Program, "cachenet"), backend)
	for _, file := range p.Registry.Python().Files() {
		command += " --python " + shellquote.Join(filepath.Base(file))
	}
	r := &report.Results{
		Version: report.Version, Name: p.Name, Description: p.Description,
		Cachenet: version.String(),
		Command:  command,
		Scenario: p.YAML, Fingerprint: p.Fingerprint, Swept: p.Swept, RankBy: p.RankBy, Notes: p.Notes,
	}
	if backend != Sim && o.Dilation != 0 {
		r.Command += " --dilate " + o.Dilation.String()
	}
	for i := range p.Runs {
		r.Planned = append(r.Planned, p.Runs[i].Name)
	}
	for _, network := range p.Networks {
		r.Networks = append(r.Networks, describe(network))
	}
	return r
}

// build names the code that makes the runs: this program, and any Python files.
func build(policies *policy.Registry) string {
	if python := policies.Python(); python != nil {
		return version.Build() + " with Python files " + python.Digest()
	}
	return version.Build()
}

func describe(n *topo.Network) report.Network {
	out := report.Network{Name: n.Name}
	for _, node := range n.Nodes {
		described := report.NetworkNode{Name: node.Name, Role: node.Role.String(), Domain: node.Domain}
		if node.Located {
			described.Latitude, described.Longitude = &node.Latitude, &node.Longitude
		}
		out.Nodes = append(out.Nodes, described)
	}
	for _, link := range n.Links {
		out.Links = append(out.Links, report.NetworkLink{
			A: link.A, B: link.B, DelayMS: float64(link.Delay) / float64(time.Millisecond), RateBPS: link.Rate, Loss: link.Loss,
		})
	}
	return out
}
