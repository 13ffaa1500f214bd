package topo_test

import (
	"math"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/topo"
)

func TestPublicFiles(t *testing.T) {
	for _, c := range []struct {
		file, format               string
		routers, links, components int
		note                       string
	}{
		{"Abilene.graphml", "graphml", 11, 14, 1, "14 of 14 links take their delay from distance"},
		{"Geant2012.graphml", "graphml", 40, 61, 1, "have no delay or distance"},
		{"Geant2012.gml", "gml", 40, 61, 1, "have no delay or distance"},
		{"Kdl.graphml", "graphml", 754, 895, 1, "repeated labels: 116,"},
		{"Ntt.graphml", "graphml", 47, 63, 16, "parallel edges: 153,"},
		{"Interoute.gml", "gml", 110, 146, 1, "self-loops"},
		{"Janetbackbone.gml", "gml", 29, 45, 1, "as gml: 29 routers, 45 links"},
		{"africa_nosc.gml", "gml", 136, 164, 1, "164 of 164 links take their delay from distance"},
		{"topo-abilene.txt", "ndnsim", 11, 14, 1, "routes follow the file's weights"},
		{"topo-grid-3x3-loss.txt", "ndnsim", 9, 12, 1, "routes follow the file's weights"},
		{"3967.r0-conv-annotated.txt", "ndnsim", 192, 422, 1, "routes follow the file's weights"},
		{"testbed.conf", "minindn", 37, 95, 1, "as minindn: 37 routers, 95 links"},
		{"default-topology.conf", "minindn", 4, 3, 1, "as minindn: 4 routers, 3 links"},
		{"3967.latencies.intra", "intra", 79, 147, 1, "read as delay in ms"},
		{"3967.r0.cch", "cch", 215, 443, 9, "9 disconnected parts"},
	} {
		t.Run(c.file, func(t *testing.T) {
			path := testenv.File(t, "data/topologies/"+c.file)
			d := describe(t, path)
			if d.Format != c.format || d.Routers != c.routers || d.Links != c.links || d.Components != c.components {
				t.Errorf("read as %s with %d routers, %d links and %d components", d.Format, d.Routers, d.Links, d.Components)
			}
			n := build(t, topo.Spec{File: path, Consumers: []string{"all"}})
			if routers, consumers := names(n, topo.Router), names(n, topo.Consumer); len(routers) != d.Largest || len(consumers) != d.Largest {
				t.Errorf("built %d routers and %d consumers from a largest part of %d", len(routers), len(consumers), d.Largest)
			}
			checkNote(t, n.Notes, c.note)
			checkExport(t, d, topo.Spec{File: path})
		})
	}
}

func TestFilesOfOtherToolsAreReadRightly(t *testing.T) {
	for _, c := range []struct {
		file, format   string
		routers, links int
		shapes         map[string]string
	}{
		{"data/more/3967.r1.cch", "cch", 375, 849, nil},
		{"data/more/bottomup.brite", "brite", 100, 200, map[string]string{"2 0": "2.242893ms 275.613Kbps 0% 1000"}},
		{"data/more/germany50.xml", "sndlib-xml", 50, 88, nil},
		{"data/more/sndlib-abilene.txt", "sndlib", 12, 15, nil},
		{"data/more/topohub-geant.json", "node-link", 22, 36, map[string]string{"at1.at ch1.ch": "4.02ms unlimited 0% 1000"}}, // 804.05 km
		{"data/more/abilene-topo.txt", "ndnsim", 12, 15, map[string]string{"ATLAng HSTNng": "1ms 9.92Gbps 0% 1000", "ATLAng IPLSng": "1ms 2.48Gbps 0% 1000"}},
		{"cases/files/external-first.cch", "cch", 3, 2, nil},
		{"cases/files/gtitm.alt", "gt-itm", 3, 2, nil},
		{"cases/files/linkid-first.tsv", "edgelist", 4, 5, nil},
		{"cases/files/abilene-style.txt", "ndnsim", 2, 1, map[string]string{"OSL BGO": "1ms 9.92Gbps 0% 1000"}},
		{"cases/files/hash-row.csv", "edgelist", 4, 3, nil},
		{"cases/files/ndnsim-inherit.txt", "ndnsim", 3, 2, map[string]string{"b c": "50ms 1Mbps 0% 20"}},
		{"cases/files/ndnsim-mib.txt", "ndnsim", 2, 1, nil},
		{"cases/files/ndnsim-title.txt", "ndnsim", 2, 1, nil},
		{"cases/files/minindn-case.conf", "minindn", 2, 1, nil},
		{"cases/files/minindn-wifi.conf", "minindn", 3, 2, nil},
		{"cases/files/node-link.json", "node-link", 2, 1, nil},
		{"cases/files/small.dot", "dot", 2, 1, nil},
		{"cases/files/sndlib.xml", "sndlib-xml", 2, 1, nil},
		{"cases/files/sndlib-native.txt", "sndlib", 3, 2, nil},
		{"cases/files/small.brite", "brite", 3, 2, nil},
		{"cases/files/as-rel.txt", "caida", 3, 3, nil},
	} {
		t.Run(c.file, func(t *testing.T) {
			spec := topo.Spec{File: testenv.File(t, c.file)}
			d := describe(t, spec.File)
			if d.Format != c.format || d.Routers != c.routers || d.Links != c.links {
				t.Errorf("read as %s with %d routers and %d links", d.Format, d.Routers, d.Links)
			}
			checkShapes(t, build(t, spec), c.shapes)
			checkExport(t, d, spec)
		})
	}
}

func TestFilesOfOtherToolsAreRefusedWithTheWayToConvertThem(t *testing.T) {
	for file, says := range map[string][]string{
		"data/more/inet.txt":         {"Inet", "delete the first line"},
		"cases/files/inet.txt":       {"Inet", "delete the first line"},
		"cases/files/ring.ned":       {"OMNeT++ NED", "source,target"},
		"cases/files/repetita.graph": {"REPETITA", "rate_kbps delay_us"},
		"cases/files/small.clab.yml": {"containerlab", "source,target"},
		"cases/files/matrix4.csv":    {"adjacency matrix", "source,target"},
	} {
		_, err := topo.Describe(testenv.File(t, file), "")
		testenv.Refused(t, err, says...)
	}
}

func TestPublicFilesKeepTheirValues(t *testing.T) {
	public := func(name string) *topo.Network {
		return build(t, topo.Spec{File: testenv.File(t, "data/topologies/"+name)})
	}
	checkShapes(t, public("topo-grid-3x3-loss.txt"), map[string]string{"Node0 Node1": "10ms 1Mbps 90% 10", "Node0 Node3": "10ms 1Mbps 0% 10"})
	checkShapes(t, public("3967.r0-conv-annotated.txt"), map[string]string{"gw-122 bb-306": "7.631ms 18.351501Mbps 0% 522"})
	checkShapes(t, public("3967.latencies.intra"), map[string]string{"San+Jose,+CA471 Oak+Brook,+IL301": "16ms unlimited 0% 1000"})
	checkShapes(t, public("testbed.conf"), map[string]string{"TONGJI CNIC": "18ms unlimited 0% 1000"})

	// New York is 1,146 km from Chicago.
	abilene := public("Abilene.graphml")
	if delay := abilene.Links[between(t, abilene, "New York", "Chicago")].Delay; math.Abs(delay.Seconds()*200e3-1146) > 2 {
		t.Errorf("New York to Chicago takes %v", delay)
	}

	graphML, gml := public("Geant2012.graphml"), public("Geant2012.gml")
	for _, l := range graphML.Links {
		other := gml.Links[between(t, gml, graphML.Nodes[l.A].Name, graphML.Nodes[l.B].Name)]
		if other.Delay != l.Delay || other.Rate != l.Rate {
			t.Errorf("GEANT has %+v in GraphML and %+v in GML", l, other)
		}
	}
	if d := describe(t, testenv.File(t, "data/topologies/Geant2012.gml")); d.Located != 37 {
		t.Errorf("%d of GEANT's 40 routers have coordinates, want 37", d.Located)
	}
}
