package format

import "strings"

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
		case section == "[switches]":
			switches++
			fallthrough
		case section == "[nodes]":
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
	return err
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
		if meaningOf(key).quantity == "" {
			d.notef("link options other than delay, bw, loss and max_queue_size were not used")
			continue
		}
		attributes = append(attributes, attribute{key, value})
	}
	return d.addEdge(line, from, to, attributes...)
}
