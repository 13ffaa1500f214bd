package format

import "strings"

// readNDNSim reads ndnSIM's annotated format: a "router" section, then a "link" section of
//
//	from to [rate [metric [delay [queue [error model]]]]]
//
// Its positions place routers on a screen, so they give no delay. Bare numbers are in ns-3's units.
func readNDNSim(d *draft, text []byte) error {
	d.units[rate], d.units[delay] = "bps", "s"
	section := ""
	err := d.eachLine(text, func(line int, words []string) error {
		switch first := strings.ToLower(words[0]); {
		case len(words) == 1 && (section == "" && first == "router" || section == "router" && first == "link"):
			section = first
			return nil
		case section == "":
			return d.errorf(line, "an ndnSIM topology begins with the line \"router\"; add it, or check the format")
		case section == "router":
			return d.addRouter(line, words[0], nil)
		case len(words) < 2 || len(words) > 7:
			return d.errorf(line, "found %d fields; write two routers, then any of rate, metric, delay, queue and error model, in that order", len(words))
		}
		var attributes []attribute
		for i, word := range words[2:] {
			a := attribute{[...]string{"rate", "metric", "delay", "queue", "loss_fraction"}[i], word}
			if strings.HasPrefix(word, "ns3::") {
				if a.value = modelValue(word); a.value == "" {
					d.notef("queue and error models other than a size in packets or a RateErrorModel by packet were not used")
				}
			}
			attributes = append(attributes, a)
		}
		return d.addEdge(line, words[0], words[1], attributes...)
	})
	if err == nil && section == "router" {
		return d.errorf(0, "has no line \"link\"; put it above the links")
	}
	return err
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
