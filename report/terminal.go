package report

import (
	"io"
	"strings"

	"github.com/cachenet/cachenet/report/internal/page"
	"github.com/cachenet/cachenet/report/internal/plain"
)

// WriteTable writes the report's answer as text: a study's claims, or else the ranking of the
// policies, or for a sweep their hit ratios at each point. It leaves Notes, Missing and the
// fidelity verdicts to the caller.
func (r *Results) WriteTable(w io.Writer) error {
	var s *page.Section
	switch c := compare(r); {
	case r.Study != nil:
		s = claimsSection(r.Study)
	case len(c.points) > 1:
		s = c.overview()
		s.Tables[0].Title += ":"
	case len(c.points) == 1:
		s = c.points[0].ranking()
		s.Tables[0].Title = c.points[0].name
	default:
		return nil
	}
	var b strings.Builder
	say := func(text string) {
		if text != "" {
			b.WriteString(plain.Text(text) + "\n")
		}
	}
	for _, t := range s.Tables {
		say(t.Title)
		b.WriteString(t.String() + "\n")
	}
	say(s.Answer)
	for _, text := range s.Text {
		say(text)
	}
	for _, alert := range s.Alerts {
		say(alert.Title + " " + alert.Text)
		for _, item := range alert.Items {
			say("  " + item)
		}
	}
	_, err := io.WriteString(w, b.String())
	return err
}
