package render

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"

	"golang.org/x/sync/errgroup"

	"github.com/cachenet/cachenet/internal/atomicfile"
	"github.com/cachenet/cachenet/report/internal/plain"
)

// indexName is the name of the CSV file that lists the figures.
const indexName = "index"

// figure is a chart, a grid or a view of the network.
type figure struct {
	name                    *string
	title, setting, caption string
	draw                    func(Format) *Drawing
	data                    func() [][]string
}

// WriteFigures gives each chart, grid and view a file name of its own, and writes it into dir as SVG, PDF
// and CSV. Of several settings, only the first gets files. It removes the figures of an earlier report that
// this one lacks, and no other file. If the PDF files cannot show some characters, it adds a note to the page.
func (p *Page) WriteFigures(dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	figures := p.figures()
	rows, taken := [][]string{{"name", "title", "point", "caption"}}, map[string]bool{indexName: true}
	for _, f := range figures {
		base := cmp.Or(plain.Slug(*f.name), "figure")
		if f.setting != "" {
			base = plain.Slug(base + " at " + f.setting)
		}
		*f.name = base
		for n := 2; taken[*f.name]; n++ {
			*f.name = base + "-" + strconv.Itoa(n)
		}
		taken[*f.name] = true
		rows = append(rows, []string{*f.name, f.title, f.setting, f.caption})
	}
	if err := removeStale(dir, taken); err != nil {
		return err
	}
	if err := WriteCSV(filepath.Join(dir, indexName+".csv"), rows); err != nil {
		return err
	}
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	unprintable := make([][]rune, len(figures))
	for i, f := range figures {
		group.Go(func() error {
			pdf := f.draw(PDF)
			unprintable[i] = pdf.unprintable()
			return f.write(filepath.Join(dir, *f.name), pdf)
		})
	}
	err := group.Wait()
	p.Notes = append(p.Notes, explainUnprintable(slices.Concat(unprintable...))...)
	return err
}

// Caveats says which of the drawing's characters its format shows by their code points, and why.
func (d *Drawing) Caveats() []Alert {
	if d.Format == SVG {
		return nil
	}
	return explainUnprintable(d.unprintable())
}

func explainUnprintable(characters []rune) (alerts []Alert) {
	slices.Sort(characters)
	var unshaped, absent []string
	for _, r := range slices.Compact(characters) {
		if name := fmt.Sprintf("%U", r); needsShaping(r) {
			unshaped = append(unshaped, name)
		} else {
			absent = append(absent, name)
		}
	}
	note := func(names []string, why string) {
		if names != nil {
			alerts = append(alerts, Alert{Tone: Neutral, Title: "PDF and PNG figures show some characters as code points:", Text: plain.List(names, 4) + ". " + why})
		}
	}
	note(absent, "No font on this machine has them. Install one, such as Debian's fonts-noto-cjk for Chinese, Japanese and Korean, "+
		"and draw them again. SVG figures have the names as text.")
	note(unshaped, "cachenet cannot typeset scripts that run from right to left or join their letters. Use SVG figures, which have the names as text.")
	return alerts
}

func (p *Page) figures() []figure {
	var all []figure
	for _, setting := range slices.Concat([]Setting{{Sections: p.Opening}}, p.Settings[:min(1, len(p.Settings))], []Setting{{Sections: p.Closing}}) {
		if len(p.Settings) == 1 {
			setting.Name = ""
		}
		for _, s := range setting.Sections {
			if s.Explorer != nil {
				for _, f := range s.Explorer.Figures {
					f.Name = cmp.Or(f.Name, f.Title)
					all = append(all, figure{&f.Name, f.Title, setting.Name, f.Caption, f.Draw, f.Data})
				}
			}
			for _, c := range s.Charts {
				c.Name = cmp.Or(c.Name, c.Title)
				c.filed = true
				all = append(all, figure{&c.Name, c.Title, setting.Name, c.Caption, c.Draw, c.Data})
			}
			if s.Network != nil {
				s.Network.filed = true
				all = append(all, s.Network.figures(setting.Name)...)
			}
		}
	}
	return all
}

func (n *Network) figures(setting string) []figure {
	var all []figure
	scale := scaleOf(n.Views)
	for i := range n.Views {
		v := &n.Views[i]
		v.File = "network " + cmp.Or(v.File, v.Name)
		all = append(all, figure{&v.File, "The network under " + v.Name, setting, n.Caption,
			func(f Format) *Drawing { return n.Map.Draw(f, *v, scale) },
			func() [][]string { return n.Map.Data(*v) }})
	}
	return all
}

func (f figure) write(stem string, pdf *Drawing) error {
	if err := atomicfile.Write(stem+".svg", f.draw(SVG).Write); err != nil {
		return err
	}
	if err := atomicfile.Write(stem+".pdf", pdf.Write); err != nil {
		return err
	}
	return WriteCSV(stem+".csv", f.data())
}

// WriteCSV writes a file atomically, with formulas escaped as by plain.WriteCSV.
func WriteCSV(path string, rows [][]string) error {
	return atomicfile.Write(path, func(w io.Writer) error { return plain.WriteCSV(w, rows) })
}

// removeStale removes the figures that the folder's index lists, except those to keep.
func removeStale(dir string, keep map[string]bool) error {
	f, err := os.Open(filepath.Join(dir, indexName+".csv"))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	defer f.Close()
	// An index that cannot be read lists nothing.
	rows, _ := csv.NewReader(f).ReadAll()
	for _, row := range rows[min(1, len(rows)):] {
		if name := row[0]; keep[name] || name == "" || name != filepath.Base(name) {
			continue
		}
		for _, ending := range []string{".svg", ".pdf", ".csv"} {
			if err := os.Remove(filepath.Join(dir, row[0]+ending)); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
		}
	}
	return nil
}
