package cli

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/kballard/go-shellquote"
	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/cli/internal/study"
	"github.com/cachenet/cachenet/internal/outdir"
	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/report"
	"github.com/cachenet/cachenet/report/results"
)

func (t *tool) studyCommand() command {
	flags := runFlags()
	for _, flag := range flags {
		if backend, ok := flag.(*cli.StringFlag); ok && backend.Name == "backend" {
			backend.Value = string(orchestrator.Sim)
		}
	}
	return command{
		name: "study", args: "NAME",
		summary: "Reproduce a paper: redraw its figures and judge its claims",
		about: "NAME is one of " + strings.Join(study.Names(), ", ") + ". The size is reduced: in sim to under a minute,\n" +
			"and on netns or docker to what two cores emulate faithfully. --set changes each of the\n" +
			"study's scenarios, which the command `examples` prints.",
		examples: []string{"study abc", "study wave --full --out results/wave --resume", "study fgpc --backend netns"},
		flags:    append([]cli.Flag{switchFlag("full", "run the paper's own size")}, flags...),
		suggest:  study.Names,
		action:   t.study,
	}
}

// studyPlan is a study as the command line asks for it.
type studyPlan struct {
	study.Study
	size      study.Size
	scenarios []*orchestrator.Scenario
	options   orchestrator.Options
}

// planStudy checks every part first, so that a mistake in a later part is found before any runs.
func (t *tool) planStudy(c *cli.Context) (p studyPlan, err error) {
	if p.Study, err = study.Find(c.Args().First()); err != nil {
		return p, err
	}
	if p.options, err = t.runOptions(c); err != nil {
		return p, err
	}
	if p.options.Backend == orchestrator.Auto && c.Bool("slurm") {
		p.options.Backend = orchestrator.Sim
	} else if p.options.Backend == orchestrator.Auto {
		var why string
		if p.options.Backend, why, err = orchestrator.Auto.ChooseFor(c.Context, t.policies); err != nil {
			return p, err
		}
		t.sayBackend(p.options.Backend, why)
	}
	if err := p.options.Validate(); err != nil { // --dilate may not suit the backend that was chosen.
		return p, err
	}
	switch {
	case c.Bool("full"):
		p.size = study.Full
	case p.options.Backend == orchestrator.Sim:
		p.size = study.Reduced
	default:
		p.size = study.Emulated
	}
	for _, part := range p.Parts {
		s, err := part.Scenario(p.size)
		if err == nil {
			err = applySets(c, s)
		}
		if err == nil {
			_, err = orchestrator.Check(c.Context, s, t.policies)
		}
		if err != nil {
			return p, err
		}
		p.scenarios = append(p.scenarios, s)
	}
	return p, nil
}

// optionsFor is the options of the i-th part.
func (p *studyPlan) optionsFor(i int) orchestrator.Options {
	o := p.options
	if o.Out != "" {
		o.Out = filepath.Join(o.Out, filepath.FromSlash(p.Dir(i)))
	}
	return o
}

// studyLine is the command that repeats a study, without the flags that change no result.
func (t *tool) studyLine(c *cli.Context, p *studyPlan) string {
	words := []string{t.program, "study", p.Name, "--backend", string(p.options.Backend)}
	if p.size == study.Full {
		words = append(words, "--full")
	}
	if p.options.Dilation != 0 && p.options.Backend != orchestrator.Sim {
		words = append(words, "--dilate", p.options.Dilation.String())
	}
	for _, set := range c.StringSlice("set") {
		words = append(words, "--set", set)
	}
	return shellquote.Join(append(words, pythonWords(c.StringSlice("python"))...)...)
}

// resumeLine is the command that finishes a study in its output folder.
func (t *tool) resumeLine(c *cli.Context, p *studyPlan) string {
	line := t.studyLine(c, p) + " --resume --out " + shellquote.Join(p.options.Out)
	if p.options.MixBuilds {
		line += " --mix-builds"
	}
	return line
}

func (t *tool) study(c *cli.Context) error {
	p, err := t.planStudy(c)
	if err != nil {
		return err
	}
	if c.Bool("slurm") {
		return t.submitStudy(c, &p)
	}
	var parts []*report.Results
	for i, s := range p.scenarios {
		part, out, err := t.run(c, s, p.optionsFor(i))
		if i == 0 {
			p.options.Out = out
		}
		if err != nil && part == nil && i == 0 {
			return err
		} else if err != nil {
			return t.unfinished(c, err, p.options.Out)
		}
		parts = append(parts, part)
	}
	noteMixedBuilds(parts)
	if slices.ContainsFunc(parts, func(r *report.Results) bool { return len(r.Missing()) > 0 }) {
		t.Say("The claims are judged once %s holds the runs of every shard: %s", shellquote.Join(p.options.Out), t.resumeLine(c, &p))
	} else if err := t.judge(c, &p, parts); err != nil {
		return err
	}
	every := together(parts)
	t.notes(every.Notes)
	t.sayFidelity(every)
	t.sayWhere(p.options.Out)
	return strictness(c, every)
}

// noteMixedBuilds marks the study's own results, which are the first part's, if the claims rest on runs
// of several builds. Each part by itself may be of one build.
func noteMixedBuilds(parts []*report.Results) {
	first, builds := (*results.Results)(parts[0]), (*results.Results)(together(parts)).Builds()
	if len(builds) < 2 || slices.Equal(builds, first.Builds()) {
		return
	}
	note := "The study's parts were made by different builds (" + strings.Join(builds, ", ") + ")."
	if !slices.Contains(first.Notes, note) {
		first.Notes = append(first.Notes, note)
	}
}

// judge adds the claims and the paper's figures to the report of the first part, and prints the claims.
func (t *tool) judge(c *cli.Context, p *studyPlan, parts []*report.Results) error {
	dir, err := outdir.Take(p.options.Out, "", "")
	if err != nil {
		return err
	}
	defer dir.Close()
	first := parts[0]
	first.Study, first.Command = p.Judge(p.size, c.StringSlice("set"), parts), t.studyLine(c, p)
	if err := dir.Finish(first, p.options.Report); err != nil {
		return err
	}
	return first.WriteTable(t.Out)
}

// together joins the runs and notes of all parts, so that their warnings are printed once.
func together(parts []*report.Results) *report.Results {
	var all report.Results
	for _, part := range parts {
		all.Notes = append(all.Notes, part.Notes...)
		for _, run := range part.Runs {
			all.Planned = append(all.Planned, part.Name+", "+part.Planned[run.Index])
			run.Index = len(all.Runs)
			all.Runs = append(all.Runs, run)
		}
	}
	return &all
}

// submitStudy queues each part as --slurm does a scenario.
func (t *tool) submitStudy(c *cli.Context, p *studyPlan) error {
	dir, err := outdir.Take(p.options.Out, resultsFolder, p.Name)
	if err != nil {
		return err
	}
	dir.Close() // Only its name is wanted: each part takes its own folder.
	p.options.Out = dir.Path
	for i, s := range p.scenarios {
		if err := t.submit(c, s, p.optionsFor(i)); err != nil {
			return err
		}
	}
	t.Say("Once the jobs have run, judge the claims with: %s", t.resumeLine(c, p))
	return nil
}
