// Package bind ties YAML trees to structs, by their yaml, doc and enum tags: it decodes strictly,
// encodes, changes one key, and derives a JSON Schema.
//
// A field is a string, bool, integer, float64, pointer, slice, struct, map[string]string, a type
// with UnmarshalText and MarshalText, or a *tree.Node, which is left as it is. An inline map takes
// the keys that its struct has no field for. A slice also accepts one scalar, and a struct accepts
// a scalar or a list of scalars if it has SetScalar or SetList.
package bind

import (
	"encoding"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/cachenet/cachenet/orchestrator/internal/scenario/internal/tree"
)

type (
	scalarSetter interface{ SetScalar(string) error }
	listSetter   interface{ SetList([]string) error }
	// shorthander is a struct without keys, which is only ever written in its short forms.
	shorthander interface{ Shorthand() *tree.Node }
)

type field struct {
	key, doc  string
	enum      []string
	omitEmpty bool
	index     []int
	typ       reflect.Type
}

// layout is the keys of a struct. rest, unless nil, leads to its inline map.
type layout struct {
	fields []field
	rest   []int
}

var layouts sync.Map

func layoutOf(t reflect.Type) *layout {
	if l, ok := layouts.Load(t); ok {
		return l.(*layout)
	}
	l := new(layout)
	l.add(t, nil)
	layouts.Store(t, l)
	return l
}

func (l *layout) add(t reflect.Type, parent []int) {
	for i := range t.NumField() {
		f, index := t.Field(i), append(slices.Clone(parent), i)
		key, option, _ := strings.Cut(f.Tag.Get("yaml"), ",")
		switch {
		case option == "inline" && f.Type.Kind() == reflect.Map:
			l.rest = index
		case option == "inline":
			l.add(f.Type, index)
		case key != "" && key != "-":
			enum := strings.FieldsFunc(f.Tag.Get("enum"), func(r rune) bool { return r == ',' })
			l.fields = append(l.fields, field{key, f.Tag.Get("doc"), enum, option == "omitempty", index, f.Type})
		}
	}
}

func (l *layout) find(key string) (field, bool) {
	i := slices.IndexFunc(l.fields, func(f field) bool { return f.key == key })
	if i < 0 {
		return field{}, false
	}
	return l.fields[i], true
}

func (l *layout) keys() []string {
	keys := make([]string, len(l.fields))
	for i, f := range l.fields {
		keys[i] = f.key
	}
	return keys
}

func implements[I any](t reflect.Type) bool {
	return reflect.PointerTo(t).Implements(reflect.TypeFor[I]())
}

func isText(t reflect.Type) bool { return implements[encoding.TextUnmarshaler](t) }

func isRaw(t reflect.Type) bool { return t == reflect.TypeFor[tree.Node]() }

// hasKeys reports whether t is a struct that can be written as a map.
func hasKeys(t reflect.Type) bool {
	return t.Kind() == reflect.Struct && !isText(t) && len(layoutOf(t).fields) > 0
}

func deref(t reflect.Type) reflect.Type {
	for t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return t
}

// homes lists the dotted keys under t that end in key.
func homes(t reflect.Type, parent, key string) (found []string) {
	if t = deref(t); !hasKeys(t) {
		return nil
	}
	for _, f := range layoutOf(t).fields {
		if f.key == key {
			found = append(found, tree.Join(parent, key))
		}
		found = append(found, homes(f.typ, tree.Join(parent, f.key), key)...)
	}
	return found
}
