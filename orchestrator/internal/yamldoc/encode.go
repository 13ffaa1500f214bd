package yamldoc

import (
	"encoding"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// Encode returns the tree that Decode reads back to v, with every struct written out as a map.
func Encode[T any](v T) *Node { return encode(reflect.ValueOf(&v).Elem()) }

// encode returns nil for a nil pointer. v must be addressable.
func encode(v reflect.Value) *Node {
	if v.Kind() == reflect.Pointer {
		if v.IsNil() {
			return nil
		}
		return encode(v.Elem())
	}
	switch p := v.Addr().Interface().(type) {
	case *Node:
		return p
	case shorthander:
		return p.Shorthand()
	case encoding.TextMarshaler:
		text, _ := p.MarshalText() // quantities only format a number, which cannot fail
		return &Node{Text: string(text)}
	}
	switch v.Kind() {
	case reflect.Struct:
		return encodeStruct(v)
	case reflect.Map:
		return &Node{Kind: Map, Entries: encodeMap(v)}
	case reflect.Slice:
		n := &Node{Kind: List}
		for i := range v.Len() {
			n.Items = append(n.Items, encode(v.Index(i)))
		}
		return n
	case reflect.String:
		return &Node{Text: v.String(), Quoted: true}
	case reflect.Float64:
		return &Node{Text: strconv.FormatFloat(v.Float(), 'f', -1, 64)}
	}
	return &Node{Text: fmt.Sprint(v.Interface())}
}

func encodeStruct(v reflect.Value) *Node {
	n, l := &Node{Kind: Map}, layoutOf(v.Type())
	for _, f := range l.fields {
		value := v.FieldByIndex(f.index)
		// A quantity such as warmup is never unset: its zero is a default worth showing.
		quantity := f.typ.Kind() == reflect.Struct && isText(f.typ)
		if f.omitEmpty && value.IsZero() && !quantity {
			continue
		}
		if child := encode(value); child != nil {
			n.Entries = append(n.Entries, Entry{Key: f.key, Value: child})
		}
	}
	if l.rest != nil {
		n.Entries = append(n.Entries, encodeMap(v.FieldByIndex(l.rest))...)
	}
	return n
}

func encodeMap(v reflect.Value) (entries []Entry) {
	keys := v.MapKeys()
	slices.SortFunc(keys, func(a, b reflect.Value) int { return strings.Compare(a.String(), b.String()) })
	for _, key := range keys {
		item := reflect.New(v.Type().Elem()).Elem() // A map's own values have no address.
		item.Set(v.MapIndex(key))
		value := encode(item)
		if value.Kind == Scalar {
			value.Quoted = false // A parameter's text is quoted only where it must be.
			value.Quoted = value.Blank() || value.Null()
		}
		entries = append(entries, Entry{Key: key.String(), Value: value})
	}
	return entries
}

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
