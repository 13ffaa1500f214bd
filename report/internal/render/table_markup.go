package render

// A table for a paper, as text, Markdown or LaTeX. Each form marks the Strong cells, and is followed by notes.

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/cachenet/cachenet/report/internal/plain"
)

// Starred is the table for a terminal, with a star before each strong cell.
func (t *Table) Starred(notes []string) string {
	starred := *t
	starred.Rows = nil
	for _, row := range t.Rows {
		row = slices.Clone(row)
		for i, cell := range row {
			if cell.Strong {
				row[i] = Cell{Text: "* " + cell.String()}
			}
		}
		starred.Rows = append(starred.Rows, row)
	}
	text := starred.String() + "\n"
	if t.Title != "" {
		text = plain.Text(t.Title) + ":\n" + text
	}
	for _, note := range notes {
		text += plain.Text(note) + "\n"
	}
	return text
}

var markdownSigns = regexp.MustCompile("[\\\\|*_`<>\\[\\]&~$#]")

func inMarkdown(text string) string { return markdownSigns.ReplaceAllString(plain.Text(text), `\$0`) }

// Markdown is the table with pipes, as GitHub and Pandoc read it.
func (t *Table) Markdown(notes []string) string {
	var b strings.Builder
	line := func(cells []string) { b.WriteString("| " + strings.Join(cells, " | ") + " |\n") }
	if t.Title != "" {
		b.WriteString(inMarkdown(t.Title) + ":\n\n")
	}
	var names, rules []string
	for _, c := range t.Columns {
		if c.Unit != "" {
			c.Name += " (" + c.Unit + ")"
		}
		names, rules = append(names, inMarkdown(c.Name)), append(rules, map[bool]string{true: ":--", false: "--:"}[c.Words])
	}
	line(names)
	line(rules)
	for _, row := range t.Rows {
		line(marked(row, inMarkdown, "**%s**", " ± "))
	}
	return b.String() + "\n" + inMarkdown(strings.Join(notes, " ")) + "\n"
}

// marked writes a row's cells in a markup language.
func marked(row []Cell, escape func(string) string, bold, plusMinus string) []string {
	cells := make([]string, len(row))
	for i, cell := range row {
		if cells[i] = escape(cell.Text); cell.Strong {
			cells[i] = fmt.Sprintf(bold, cells[i])
		}
		if margin, found := strings.CutPrefix(cell.Margin, "± "); found {
			cells[i] += plusMinus + margin
		}
	}
	return cells
}

// latexSigns escapes the special characters. It also guards those that the default fonts lack or join, and the
// [ and * that \\ would take for its own at the start of the next row.
var latexSigns = strings.NewReplacer(
	`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "$", `\$`, "&", `\&`, "#", `\#`, "_", `\_`, "%", `\%`,
	"^", `\textasciicircum{}`, "~", `\textasciitilde{}`, "<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`,
	`"`, `\texttt{"}`, "`", `\textasciigrave{}`, "[", "{[}", "*", "{*}", "--", "-{}-{}", plain.Gap, "--")

func inLaTeX(text string) string { return latexSigns.Replace(plain.Text(text)) }

// LaTeX is a tabular environment for the package booktabs. The notes are comments.
func (t *Table) LaTeX(notes []string) string {
	var b strings.Builder
	line := func(cells []string) { b.WriteString(strings.Join(cells, " & ") + ` \\` + "\n") }
	var alignment string
	var names, units []string
	for _, c := range t.Columns {
		alignment += map[bool]string{true: "l", false: "r"}[c.Words]
		if c.Unit != "" {
			c.Unit = "(" + c.Unit + ")"
		}
		names, units = append(names, inLaTeX(c.Name)), append(units, inLaTeX(c.Unit))
	}
	b.WriteString("{\\setlength{\\tabcolsep}{4pt}%\n" + `\begin{tabular}{@{}` + alignment + "@{}}\n\\toprule\n")
	// A title spans the columns of numbers, and the other columns' units then come under their names.
	if words := strings.Count(alignment, "l"); t.Title != "" {
		line(append(slices.Clone(names[:words]), fmt.Sprintf(`\multicolumn{%d}{c}{%s}`, len(names)-words, inLaTeX(t.Title))))
		fmt.Fprintf(&b, "\\cmidrule(l){%d-%d}\n", words+1, len(names))
		line(slices.Concat(units[:words], names[words:]))
	} else if line(names); strings.Join(units, "") != "" {
		line(units)
	}
	b.WriteString("\\midrule\n")
	for _, row := range t.Rows {
		line(marked(row, inLaTeX, `\textbf{%s}`, `\,$\pm$\,`))
	}
	b.WriteString("\\bottomrule\n\\end{tabular}}\n")
	notes = slices.Insert(slices.Clone(notes), 0, `Needs \usepackage{booktabs}.`)
	if strings.ContainsFunc(b.String(), func(r rune) bool { return unicode.IsLetter(r) && !unicode.Is(unicode.Latin, r) }) {
		notes = append(notes, "Some names are not in Latin letters. Use XeLaTeX or LuaLaTeX with a font that has them, or rename them with --label.")
	}
	for _, note := range notes {
		b.WriteString("% " + plain.Text(note) + "\n")
	}
	return b.String()
}
