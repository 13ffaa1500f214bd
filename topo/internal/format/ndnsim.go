package format

import (
	"bytes"
	"regexp"
	"strings"
)

// isNDNSim recognises the line "router" at the top, or after a title if the line "link" follows.
func isNDNSim(s *sample) bool {
	return s.has(`(?i)^router\s*(#.*)?(\n|$)`) || s.has(`(?m)^router$`) && regexp.MustCompile(`(?m)^link\s*$`).Match(s.text)
}

// readNDNSim reads ndnSIM's annotated format: a "router" section, then a "link" section of
//
//	from to [rate [metric [delay [queue [error model]]]]]
//
// Its positions place routers on a screen, so they give no delay. As in ndnSIM, a link that leaves
// out its rate, delay or queue takes the previous link's, and a link's second direction is skipped.
func readNDNSim(d *draft, text []byte) error {
	d.units[rate], d.units[delay] = "bps", "s"
	d.readHeadingUnits(text)
	section, previous, listed := "", map[string]string{}, map[[2]string]bool{}
	inherited, reversed := 0, 0
	err := d.eachLine(text, func(line int, words []string) error {
		switch first := strings.ToLower(words[0]); {
		case len(words) == 1 && (section == "" && first == "router" || section == "router" && first == "link"):
			section = first
			return nil
		case section == "":
			d.notef("what stands above the line \"router\" was not used")
			return nil
		case section == "router":
			d.routerUsage.skip([]string{"comment", "y", "x", "system id"}[:min(len(words)-1, 4)]...)
			return d.addRouter(line, words[0], nil)
		case len(words) < 2 || len(words) > 7:
			return d.errorf(line, "found %d fields; write two routers, then any of rate, metric, delay, queue and error model, in that order", len(words))
		case listed[[2]string{words[1], words[0]}]:
			reversed++
			return nil
		}
		listed[[2]string(words)] = true
		var attributes []attribute
		stated := len(words) - 2
		for i, name := range []string{"rate", "metric", "delay", "queue", "loss_fraction"} {
			if i < stated {
				if previous[name] = words[2+i]; strings.HasPrefix(words[2+i], "ns3::") {
					if previous[name] = modelValue(words[2+i]); previous[name] == "" {
						d.notef("queue and error models other than a size in packets or a RateErrorModel by packet were not used")
					}
				}
			} else if previous[name] == "" || name == "metric" || name == "loss_fraction" {
				continue
			}
			attributes = append(attributes, attribute{name, previous[name]})
		}
		if len(attributes) > stated {
			inherited++
		}
		return d.addEdge(line, words[0], words[1], attributes...)
	})
	switch {
	case err != nil:
		return err
	case section == "":
		return d.errorf(0, "an ndnSIM topology begins with the line \"router\"; add it, or check the format")
	case section == "router":
		return d.errorf(0, "has no line \"link\"; put it above the links")
	}
	if inherited > 0 {
		d.notef("links that leave out a rate, delay or queue: %d; they take the previous link's, as in ndnSIM", inherited)
	}
	if reversed > 0 {
		d.notef("links listed again in the other direction: %d; the first was used, as in ndnSIM", reversed)
	}
	return nil
}

// readHeadingUnits looks for a comment that heads the links' columns, such as "#x y capacity(kbps) OSPF".
// Its units replace ns-3's for numbers that have none.
func (d *draft) readHeadingUnits(text []byte) {
	comments := regexp.MustCompile(`(?im)^[ \t]*link\b.*\n((?:[ \t]*(?:#.*)?\n)*)`).FindSubmatch(text)
	if comments == nil {
		return
	}
	for _, heading := range regexp.MustCompile(`\pL+ ?[(\[][\pL/]+[)\]]|\pL+_\pL+`).FindAll(bytes.TrimSpace(comments[1]), -1) {
		if m := meaningOf(string(heading)); m.unit != "" && (m.quantity == rate || m.quantity == delay) {
			d.units[m.quantity] = m.unit
		}
	}
}

// modelValue returns the size in packets or the packet loss of "ns3::Class,Key=Value,...", or "".
func modelValue(model string) string {
	class, list, _ := strings.Cut(model, ",")
	settings := map[string]string{}
	for setting := range strings.SplitSeq(list, ",") {
		key, value, _ := strings.Cut(setting, "=")
		settings[key] = value
	}
	switch {
	case class == "ns3::RateErrorModel" && settings["ErrorUnit"] == "ERROR_UNIT_PACKET":
		return settings["ErrorRate"]
	case strings.HasSuffix(settings["MaxSize"], "p"):
		return settings["MaxSize"]
	}
	return settings["MaxPackets"]
}
