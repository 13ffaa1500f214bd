package format

import (
	"encoding/xml"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cachenet/cachenet/topo/internal/graph"
)

// SNDlib describes problems of network design, in a native and an XML format. Only a link's
// pre-installed capacity exists; its modules are capacity that could be bought.

func isSNDlib(s *sample) bool { return s.has(`^\?SNDlib native format|(?m)^NODES\s*\($`) }

func isSNDlibXML(s *sample) bool {
	return xmlRoot(s) == "network" && s.has(`sndlib|<networkStructure`)
}

// readSNDlib reads the native format, of whose sections two are used:
//
//	NODES ( id [( longitude latitude )] ... )
//	LINKS ( id ( source target ) capacity capacity-cost routing-cost setup-cost ( modules ) ... )
func readSNDlib(d *draft, text []byte) error {
	d.units[rate] = "Mbps"
	spaced := strings.NewReplacer("(", " ( ", ")", " ) ")
	section, opened, depth, hasLinks := "", 0, 0, false
	var others []string
	err := d.eachLine(text, func(line int, words []string) error {
		words = strings.Fields(spaced.Replace(strings.Join(words, " ")))
		switch {
		case depth == 0 && strings.HasPrefix(words[0], "?"):
		case depth == 0 && len(words) > 1 && words[1] == "(" && (len(words) == 2 || len(words) == 3 && words[2] == ")"):
			section, opened, depth = strings.ToUpper(words[0]), line, 3-len(words)
			if hasLinks = hasLinks || section == "LINKS"; section != "NODES" && section != "LINKS" {
				others = addListed(others, section)
			}
		case depth == 0:
			return d.errorf(line, "%.40q stands outside any section; begin a section with a line such as \"NODES (\"", words[0])
		case len(words) == 1 && words[0] == ")":
			depth--
		case section == "NODES" && len(words) == 1:
			return d.addRouter(line, words[0], nil)
		case section == "NODES" && len(words) == 5 && words[1] == "(" && words[4] == ")":
			return d.addRouter(line, words[0], []attribute{{"longitude", words[2]}, {"latitude", words[3]}})
		case section == "NODES":
			return d.errorf(line, "this is no SNDlib node; write a line such as \"Oslo ( 10.75 59.91 )\"")
		case section == "LINKS" && len(words) >= 11 && words[1] == "(" && words[4] == ")" && words[9] == "(" && words[len(words)-1] == ")":
			return d.addSNDlibLink(line, words[2], words[3], words[5])
		case section == "LINKS":
			return d.errorf(line, "this is no SNDlib link; write a line such as \"L1 ( Oslo Bergen ) 100 0 0 0 ( )\"")
		case section != "META": // whose values are free text
			all := strings.Join(words, "")
			depth = max(depth+strings.Count(all, "(")-strings.Count(all, ")"), 0)
		}
		return nil
	})
	switch {
	case err != nil:
		return err
	case depth > 0:
		return d.errorf(opened, "the section %.40q is never closed; the file may be cut off", section)
	case !hasLinks:
		return d.errorf(0, "has no section LINKS; the file may be cut off")
	}
	if len(others) > 0 {
		d.notef("sections not used: %.200q", strings.Join(others, ", "))
	}
	// The format does not say whether coordinates are degrees or pixels, so one outside the globe decides.
	if d.badCoordinates > 0 || slices.ContainsFunc(d.routers, func(r graph.Router) bool { return math.Abs(r.Longitude) > 180 }) {
		for i, r := range d.routers {
			if r.Located {
				d.routers[i], d.badCoordinates = graph.Router{Name: r.Name}, d.badCoordinates+1
			}
		}
		d.routerUsage = usage{}
	}
	return nil
}

func (d *draft) addSNDlibLink(line int, from, to, capacity string) error {
	d.linkUsage.skip("costs", "modules that could be added")
	if value, err := strconv.ParseFloat(strings.Replace(strings.TrimSpace(capacity), ",", ".", 1), 64); capacity == "" || err == nil && value == 0 {
		d.notef("links with no pre-installed capacity take topology.link.rate, which is unlimited by default")
		return d.addEdge(line, from, to)
	}
	return d.addEdge(line, from, to, attribute{"capacity", capacity})
}

func readSNDlibXML(d *draft, text []byte) error {
	d.units[rate] = "Mbps"
	decoder, geographical := newXMLDecoder(text), false
	for {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return d.xmlError(line, err)
		}
		start, ok := token.(xml.StartElement)
		if !ok {
			continue
		}
		var item struct {
			ID       string `xml:"id,attr"`
			X        string `xml:"coordinates>x"`
			Y        string `xml:"coordinates>y"`
			Source   string `xml:"source"`
			Target   string `xml:"target"`
			Capacity string `xml:"preInstalledModule>capacity"`
		}
		switch start.Name.Local {
		case "network", "networkStructure", "links":
			continue
		case "nodes":
			geographical = (&element{StartElement: start}).attr("coordinatesType") == "geographical"
			continue
		}
		if err := decoder.DecodeElement(&item, &start); err != nil {
			return d.xmlError(line, err)
		}
		switch name := start.Name.Local; {
		case name == "link":
			err = d.addSNDlibLink(line, item.Source, item.Target, item.Capacity)
		case name != "node":
			d.cappedNotef("the element <%.40s> was not used", name)
		case item.X == "":
			err = d.addRouter(line, item.ID, nil)
		case geographical:
			err = d.addRouter(line, item.ID, []attribute{{"longitude", item.X}, {"latitude", item.Y}})
		default:
			err = d.addRouter(line, item.ID, []attribute{{"x", item.X}, {"y", item.Y}})
		}
		if err != nil {
			return err
		}
	}
}
