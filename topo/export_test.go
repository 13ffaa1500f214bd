package topo_test

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/topo"
)

func export(t *testing.T, d *topo.Description, as string) string {
	t.Helper()
	var text strings.Builder
	if err := d.Export(&text, as); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// checkExport wants both exports to build the routers and links that spec does.
func checkExport(t *testing.T, d *topo.Description, spec topo.Spec) {
	t.Helper()
	for _, as := range []string{"graphml", "dot"} {
		path := testenv.Write(t, "net", export(t, d, as))
		if back := describe(t, path); back.Format != as || back.Name != d.Name || !slices.Equal(back.Names, d.Names) || back.Links != d.Links {
			t.Errorf("exported %+v, read back %+v", d, back)
		}
		want, got := build(t, spec), build(t, topo.Spec{File: path})
		routers := len(names(want, topo.Router))
		trunks := len(want.Links) - len(want.Nodes) + routers
		if !reflect.DeepEqual(got.Nodes[:routers], want.Nodes[:routers]) || !reflect.DeepEqual(got.Links[:trunks], want.Links[:trunks]) {
			t.Errorf("the %s builds other routers or links", as)
		}
	}
}

func TestAwkwardNames(t *testing.T) {
	awkward := []string{
		"北京", "São Paulo", "القاهرة", "🛰", `"; n0 -- n1; "`, `back\`, `\N\n`, "{", "/*", "<b>", "</data><node id='x'/>", "a&amp;b", "]]>",
		"../../x", "$(x)", "%s", "a,b;c", "-1", "all", "edge", strings.Repeat("长", 341),
	}
	text := "source,target\n"
	var inline []topo.LinkSpec
	for i, name := range awkward[1:] {
		quote := strings.NewReplacer(`"`, `""`).Replace
		text += fmt.Sprintf("\"%s\",\"%s\"\n", quote(awkward[i]), quote(name))
		inline = append(inline, topo.LinkSpec{Between: []string{awkward[i], name}})
	}
	path := testenv.Write(t, "net", text)
	for _, spec := range []topo.Spec{{File: path}, {Links: inline}} {
		n := build(t, spec)
		if got := names(n, topo.Router); !slices.Equal(got, awkward) {
			t.Errorf("the routers are %q", got)
		}
		// A router named "edge" must not take the place of the default.
		if got := names(n, topo.Consumer); !slices.Equal(got, []string{"consumer-北京", "consumer-" + awkward[len(awkward)-1]}) {
			t.Errorf("the consumers are %q", got)
		}
	}
	checkExport(t, describe(t, path), topo.Spec{File: path})
}
