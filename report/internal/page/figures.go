package page

import (
	"cmp"
	"encoding/csv"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"

	"golang.org/x/sync/errgroup"

	"github.com/cachenet/cachenet/internal/atomicfile"
	"github.com/cachenet/cachenet/report/internal/canvas"
	"github.com/cachenet/cachenet/report/internal/plain"
)

// index is the name of the CSV file that lists the figures.
const index = "index"

// figure is a chart or a view of the network.
type figure struct {
	name                  *string
	title, point, caption string
	draw                  func(canvas.Format) *canvas.Drawing
	data                  func() [][]string
}

// WriteFigures gives each chart and view a file name of its own, and writes it into dir as SVG, PDF
// and CSV. It removes the figures of an earlier report that this one lacks, and no other file.
func (p *Page) WriteFigures(dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	figures := p.figures()
	rows, taken := [][]string{{"name", "title", "point", "caption"}}, map[string]bool{index: true}
	for _, f := range figures {
		base := cmp.Or(plain.Slug(*f.name), "figure")
		if f.point != "" {
			base = plain.Slug(base + " at " + f.point)
		}
		*f.name = base
		for n := 2; taken[*f.name]; n++ {
			*f.name = base + "-" + strconv.Itoa(n)
		}
		taken[*f.name] = true
		rows = append(rows, []string{*f.name, f.title, f.point, f.caption})
	}
	if err := removeStale(dir, taken); err != nil {
		return err
	}
	if err := WriteCSV(filepath.Join(dir, index+".csv"), rows); err != nil {
		return err
	}
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, f := range figures {
		group.Go(func() error { return f.write(filepath.Join(dir, *f.name)) })
	}
	return group.Wait()
}

func (p *Page) figures() []figure {
	var all []figure
	for _, point := range slices.Concat([]Point{{Sections: p.Opening}}, p.Points, []Point{{Sections: p.Closing}}) {
		if len(p.Points) == 1 {
			point.Name = ""
		}
		for _, s := range point.Sections {
			for _, c := range s.Charts {
				c.Name = cmp.Or(c.Name, c.Title)
				all = append(all, figure{&c.Name, c.Title, point.Name, c.Caption, c.Draw, c.Data})
			}
			if s.Network != nil {
				all = append(all, s.Network.figures(point.Name)...)
			}
		}
	}
	return all
}

func (n *Network) figures(point string) []figure {
	var all []figure
	scale := n.scale()
	for i := range n.Views {
		v := &n.Views[i]
		v.File = "network " + v.Name
		all = append(all, figure{&v.File, "The network under " + v.Name, point, n.Caption,
			func(f canvas.Format) *canvas.Drawing { return n.Map.Draw(f, v.View, scale) },
			func() [][]string { return n.Map.Data(v.View) }})
	}
	return all
}

func (f figure) write(stem string) error {
	if err := atomicfile.Write(stem+".svg", f.draw(canvas.SVG).Write); err != nil {
		return err
	}
	if err := atomicfile.Write(stem+".pdf", f.draw(canvas.PDF).Write); err != nil {
		return err
	}
	return WriteCSV(stem+".csv", f.data())
}

// WriteCSV writes a file of rows that a spreadsheet will not run, whole or not at all.
func WriteCSV(path string, rows [][]string) error {
	return atomicfile.Write(path, func(w io.Writer) error { return plain.WriteCSV(w, rows) })
}

// removeStale removes the figures that the folder's index lists, except those to keep.
func removeStale(dir string, keep map[string]bool) error {
	f, err := os.Open(filepath.Join(dir, index+".csv"))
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
