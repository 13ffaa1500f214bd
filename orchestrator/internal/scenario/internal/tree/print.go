package tree

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// lineWidth is the longest that a value may be and still be written on one line.
const lineWidth = 90

// plain matches the text that needs no quotes in any position, and typed the part of it that
// other YAML readers would take for a number, a date, a truth value or null.
var (
	plain = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^(?:[\pL\pN_/]|-\d)(?:[\pL\pN_/.%=+() -]*[\pL\pN_/.%=+)])?$`)
	})
	typed = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`(?i)^(?:y|n|yes|no|on|off|true|false|null|-?0[xob][\da-f_]+|-?\d[\d_.e+-]*)$`)
	})
)

// YAML writes a map as a document that Parse reads back to an equal one.
func (n *Node) YAML() string {
	var b strings.Builder
	n.block(&b, "")
	return b.String()
}

// block writes an entry or an item a line. The first line's indent is already written.
func (n *Node) block(b *strings.Builder, indent string) {
	lead := ""
	for _, e := range n.Entries {
		b.WriteString(lead + quote(e.Key, false) + ":")
		if line, ok := e.Value.line(indent == ""); ok {
			b.WriteString(" " + line + "\n")
		} else {
			b.WriteString("\n" + indent + "  ")
			e.Value.block(b, indent+"  ")
		}
		lead = indent
	}
	for _, item := range n.Items {
		b.WriteString(lead + "- ")
		if line, ok := item.line(false); ok {
			b.WriteString(line + "\n")
		} else {
			item.block(b, indent+"  ")
		}
		lead = indent
	}
}

// line returns the node on one line, if it reads well so. A section takes one line only as a
// list of scalars.
func (n *Node) line(section bool) (string, bool) {
	if section && (len(n.Entries) > 0 || slices.ContainsFunc(n.Items, func(i *Node) bool { return i.Kind != Scalar })) {
		return "", false
	}
	line := n.flow()
	return line, n.Kind == Scalar || len(line) <= lineWidth
}

func (n *Node) flow() string {
	var parts []string
	switch n.Kind {
	case List:
		for _, item := range n.Items {
			parts = append(parts, item.flow())
		}
		return "[" + strings.Join(parts, ", ") + "]"
	case Map:
		for _, e := range n.Entries {
			parts = append(parts, quote(e.Key, false)+": "+e.Value.flow())
		}
		return "{" + strings.Join(parts, ", ") + "}"
	}
	if n.Null() {
		return n.Text
	}
	return quote(n.Text, n.Quoted)
}

func quote(text string, isText bool) string {
	if plain().MatchString(text) && !strings.Contains(text, " -") && !strings.EqualFold(text, "null") && (!isText || !typed().MatchString(text)) {
		return text
	}
	// Go's escapes are all YAML's too.
	return strconv.Quote(text)
}
