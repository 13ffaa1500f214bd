package format

import (
	"cmp"
	"strings"

	"github.com/cachenet/cachenet/topo/internal/graph"
)

// nameRouters leaves a label to the first router that has it, and adds their ids to the others.
func (d *draft) nameRouters() error {
	owner := make(map[string]int, len(d.routers))
	for i, r := range d.routers {
		if _, taken := owner[r.Name]; !taken {
			owner[r.Name] = i
		}
	}
	renamed, example := 0, ""
	for i := range d.routers {
		r := &d.routers[i]
		if owner[r.Name] == i {
			continue
		}
		for taken := true; taken; _, taken = owner[r.Name] {
			r.Name += "-" + d.ids[i]
		}
		if err := graph.CheckName(r.Name); err != nil {
			return d.errorf(0, "a repeated label gets its node's id, and then %w; shorten it", err)
		}
		owner[r.Name] = i
		renamed, example = renamed+1, cmp.Or(example, r.Name)
	}
	if renamed > 0 {
		d.notef("repeated labels: %d, kept apart by adding the node's id, as in %.80q", renamed, example)
	}
	return nil
}

// noteLookalikes is for formats that do not declare routers, where a slip makes a new one.
func (d *draft) noteLookalikes() {
	first := make(map[string]string, len(d.ids))
	for _, id := range d.ids {
		lower := strings.ToLower(id)
		if other, found := first[lower]; found {
			d.notef("names that differ only in letter case, such as %.40q and %.40q, were read as different routers", other, id)
			return
		}
		first[lower] = id
	}
}
