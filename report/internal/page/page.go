// Package page writes a report as one HTML file, and its charts as files of their own.
package page

import (
	"github.com/cachenet/cachenet/report/internal/chart"
	"github.com/cachenet/cachenet/report/internal/netmap"
	"github.com/cachenet/cachenet/report/internal/table"
)

// Page is a report. Every string in it is text, and never markup.
type Page struct {
	Title, Description string
	// Facts are a few words each, shown under the title.
	Facts  []string
	Alerts []Alert
	// The page has the Opening sections, those of one of its Points, and the Closing ones.
	Opening, Closing []*Section
	Points           []Point
}

// Point is the sections about one point of a sweep. With several, the reader chooses among them.
type Point struct {
	Name     string
	Sections []*Section
}

// Alert is something that the reader must not miss.
type Alert struct {
	Tone        table.Tone
	Title, Text string
	Items       []string
}

// Section is a heading and what is under it, in the order of the fields.
type Section struct {
	Title string
	// Answer is the section's finding, in large print.
	Answer  string
	Text    []string
	Tables  []*table.Table
	Alerts  []Alert
	Lists   []List
	Charts  []*chart.Chart
	Network *Network
	Code    []Code
}

// List is a few sentences under a heading.
type List struct {
	Title string
	Items []string
}

// Code is a text whose lines and spaces matter.
type Code struct{ Title, Text string }

// Network is a map with a view for each policy, of which the first is shown first.
type Network struct {
	Map     *netmap.Map
	Views   []View
	Caption string
}

// View is the network under one policy.
type View struct {
	netmap.View
	Style chart.Style
	// File is what its files are named after.
	File string
}

// Add adds those of the charts that have anything to draw.
func (s *Section) Add(charts ...*chart.Chart) *Section {
	for _, c := range charts {
		if c != nil && c.Tidy() {
			s.Charts = append(s.Charts, c)
		}
	}
	return s
}

// Empty reports whether the section has only its title. The page leaves such a section out.
func (s *Section) Empty() bool {
	return s.Answer == "" && s.Network == nil && len(s.Text)+len(s.Tables)+len(s.Alerts)+len(s.Lists)+len(s.Charts)+len(s.Code) == 0
}

func (n *Network) scale() netmap.Scale {
	views := make([]netmap.View, len(n.Views))
	for i, v := range n.Views {
		views[i] = v.View
	}
	return netmap.ScaleOf(views)
}
