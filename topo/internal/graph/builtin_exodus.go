package graph

import (
	"strings"
	"time"

	"github.com/cachenet/cachenet/internal/units"
)

// exodus is AS 3967 as measured by Rocketfuel (Spring, Mahajan and Wetherall, 2002): the backbone
// routers (b) and gateways (g) that Ioannou and Weber use. The delay is our choice.
func exodus() builtin { return builtin{name: "exodus", make: makeExodus} }

func makeExodus(paramValues) (*Graph, error) {
	g := &Graph{}
	g.addRouters("b", 39)
	g.Consumers = hostsAt(g.addRouters("g", 58)...)
	index := map[string]int{}
	for i, r := range g.Routers {
		index[r.Name] = i
	}
	g.Producers = hostsAt(index["g5"])
	shape := Shape{Delay: new(units.Duration(2 * time.Millisecond))}
	for entry := range strings.SplitSeq(exodusLinks, ";") {
		names := strings.Fields(entry)
		for _, neighbour := range names[1:] {
			g.addLink(index[names[0]], index[neighbour], shape)
		}
	}
	return g, nil
}

// exodusLinks has entries separated by semicolons. Each is a router followed by those of its
// neighbours that come later in the numbering.
const exodusLinks = `
b1 b2 b15 g4 g5 g6 g15; b2 b3 g3 g5 g6 g15; b3 b6 g3 g4 g5 g6 g15; b4 b5 b6 b7 g11 g19 g21 g44;
b5 b6 b7 g11 g12; b6 b7 g11 g12; b7 b27 g11 g12; b8 b35 g18 g48 g49 g51; b9 b22 b28 g15 g20 g21 g22;
b10 b11 b12 b13 b14 b15 b16 b17 b18 b36 g13 g26 g56 g58; b11 b12 b13 b15 b16 b17 b18 b37 g23 g25 g28 g57;
b12 b16 b17 b18 g23; b13 b16 b17 b18 g23; b14 b17 b18 g23; b15 b16 b18 g23; b16 g23 g24;
b17 b23 g23 g24 g57; b18 g23 g24; b19 b22 g29 g30 g45 g46; b20 b22 g29 g30 g31; b21 b22 g29 g30 g31;
b22 g29; b23 b24 g32 g34 g36; b24 g1 g32 g34; b25 b28 g14 g33 g37 g38; b26 b34 g42 g52 g54;
b27 b34 g42 g52 g54; b28 b29 b30 b31 b32 b33 b34 g41 g42 g44 g52 g54; b29 b34 g36 g39 g40 g47;
b30 b34 g40 g42; b31 b34 g40 g42; b32 b34 g40 g42; b33 b34 g40 g42; b34 g41; b35 b37 g20 g52 g53 g57;
b36 b37 b38 b39 g23 g28 g30 g57; b37 b38 b39 g25 g27 g51 g56; b38 b39 g56 g57; b39 g56 g57; g1 g36 g45;
g2 g25; g3 g4 g5 g16 g17 g52; g4 g5 g15 g56; g7 g15; g8 g11 g14; g9 g10 g31 g54 g55; g10 g29 g30;
g11 g12 g38; g12 g19 g21 g43 g44; g13 g23; g14 g15; g15 g20 g21; g16 g49; g17 g48 g52 g53;
g18 g27 g48 g50; g19 g20 g39; g20 g21 g22; g21 g22; g23 g24 g26 g56 g58; g24 g28 g57; g25 g57;
g27 g28 g56 g57; g28 g56; g29 g31 g56; g30 g56; g31 g46; g32 g36; g33 g35 g44 g45; g34 g42; g35 g38 g39;
g36 g41 g42; g37 g44 g46 g47; g39 g41; g40 g41 g52 g53 g54; g41 g47; g42 g47; g43 g45; g44 g45; g45 g46;
g46 g47; g48 g50 g53; g49 g50 g52; g51 g52 g53 g57; g54 g55; g56 g57`
