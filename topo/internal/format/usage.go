package format

import (
	"fmt"
	"slices"
	"strings"
)

// usage records which columns or attributes of the routers, or of the links, were used and which not.
type usage struct{ used, unused []string }

// maxListed bounds each list, since a file could have any number of names.
const maxListed = 30

func addListed(list []string, item string) []string {
	if item == "" || len(list) > maxListed || slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}

// use records a value that was used, as in "bw as rate".
func (u *usage) use(what string) { u.used = addListed(u.used, what) }

// skip records values that were not used.
func (u *usage) skip(names ...string) {
	for _, name := range names {
		u.unused = addListed(u.unused, name)
	}
}

// note returns a line such as "link values used: bw as rate; not used: owner", or "".
func (u *usage) note(of string) string {
	var parts []string
	add := func(verb string, list []string) {
		var shown []string
		for _, item := range list[:min(len(list), maxListed)] {
			quoted := fmt.Sprintf("%.80q", item) // escapes control characters
			shown = append(shown, quoted[1:len(quoted)-1])
		}
		if len(list) > maxListed {
			shown = append(shown, "and more")
		}
		if len(shown) > 0 {
			parts = append(parts, verb+": "+strings.Join(shown, ", "))
		}
	}
	add("used", u.used)
	add("not used", u.unused)
	if len(parts) == 0 {
		return ""
	}
	return of + " values " + strings.Join(parts, "; ")
}
