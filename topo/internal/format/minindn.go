package format

import (
	"cmp"
	"slices"
	"strings"
)

func isMiniNDN(s *sample) bool {
	return s.has(`(?im)^\[(nodes|switches|links|stations|accessPoints)\]`)
}

// readMiniNDN reads a Mini-NDN .conf: "name: ..." under [nodes], and "a:b key=value ..." under
// [links], where Mininet's bw is in Mbit/s and its loss in percent.
func readMiniNDN(d *draft, text []byte) error {
	d.units[rate], d.units[loss] = "Mbps", "%"
	section, others, switches := "", 0, 0
	err := d.eachLine(text, func(line int, words []string) error {
		switch {
		case words[0][0] == ';':
		case words[0][0] == '[':
			section = strings.ToLower(words[0])
		case section == "":
			return d.errorf(line, "a Mini-NDN topology begins with [nodes]; add it, or check the format")
		case section == "[nodes]" || section == "[switches]" || section == "[stations]" || section == "[accesspoints]":
			if section == "[switches]" {
				switches++
			} else if section != "[nodes]" {
				d.notef("warning: stations and access points were taken as routers, joined only by [links]; radio range and movement are not modelled")
			}
			for _, word := range words[1:] {
				if key, _, ok := strings.Cut(word, "="); ok {
					d.routerUsage.skip(key)
				}
			}
			name, _, _ := strings.Cut(words[0], ":")
			return d.addRouter(line, name, nil)
		case section == "[links]":
			return readMiniNDNLink(d, line, words)
		default:
			others++
		}
		return nil
	})
	if switches > 0 {
		d.notef("switches: %d, taken as routers", switches)
	}
	if others > 0 {
		d.notef("lines outside [nodes], [switches] and [links]: %d, not used", others)
	}
	d.matchEndsInAnyCase()
	return err
}

// matchEndsInAnyCase lets a link name a node in another letter case, as Mini-NDN does.
func (d *draft) matchEndsInAnyCase() {
	declared := map[string]string{}
	for _, id := range slices.Backward(d.ids) {
		declared[strings.ToLower(id)] = id
	}
	match := func(end string) string {
		if _, exact := d.index[end]; exact {
			return end
		}
		return cmp.Or(declared[strings.ToLower(end)], end)
	}
	for i, e := range d.edges {
		d.edges[i].from, d.edges[i].to = match(e.from), match(e.to)
	}
}

func readMiniNDNLink(d *draft, line int, words []string) error {
	const form = "write a link such as \"a:b delay=10ms bw=100\""
	tight := strings.NewReplacer(" : ", ":", ": ", ":", " :", ":", " = ", "=", "= ", "=", " =", "=")
	words = strings.Fields(tight.Replace(strings.Join(words, " ")))
	from, to, ok := strings.Cut(words[0], ":")
	if !ok {
		return d.errorf(line, "%.40q does not name two nodes; %s", words[0], form)
	}
	var attributes []attribute
	for _, word := range words[1:] {
		key, value, ok := strings.Cut(word, "=")
		if !ok {
			return d.errorf(line, "%.40q is not key=value; %s", word, form)
		}
		attributes = append(attributes, attribute{key, value})
	}
	return d.addEdge(line, from, to, attributes...)
}
