package yamldoc

import (
	"encoding"
	"reflect"
	"slices"
	"strings"
	"sync"
)

type (
	scalarSetter interface{ SetScalar(string) error }
	listSetter   interface{ SetList([]string) error }
	// shorthander is a struct without keys, which is only ever written in its short forms.
	shorthander interface{ Shorthand() *Node }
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

func isRaw(t reflect.Type) bool { return t == reflect.TypeFor[Node]() }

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

// keysEndingIn lists the dotted keys under t that end in key.
func keysEndingIn(t reflect.Type, parent, key string) (found []string) {
	if t = deref(t); !hasKeys(t) {
		return nil
	}
	for _, f := range layoutOf(t).fields {
		if f.key == key {
			found = append(found, Join(parent, key))
		}
		found = append(found, keysEndingIn(f.typ, Join(parent, f.key), key)...)
	}
	return found
}

// Schema is the part of JSON Schema (draft 7) that describes what Decode accepts.
type Schema struct {
	Draft       string             `json:"$schema,omitempty"`
	Title       string             `json:"title,omitempty"`
	Description string             `json:"description,omitempty"`
	Type        []string           `json:"type,omitempty"`
	Enum        []string           `json:"enum,omitempty"`
	Properties  map[string]*Schema `json:"properties,omitempty"`
	// Additional is false, or the *Schema of the other keys' values.
	Additional any     `json:"additionalProperties,omitempty"`
	Items      *Schema `json:"items,omitempty"`
}

func scalarTypes() []string { return []string{"string", "number", "boolean"} }

// SchemaOf describes a T. A value that can be written in several forms lists several types. JSON
// Schema applies each keyword only to its own type.
func SchemaOf[T any]() *Schema {
	s := schemaOf(reflect.TypeFor[T](), nil)
	s.Draft = "http://json-schema.org/draft-07/schema#"
	return s
}

func schemaOf(t reflect.Type, enum []string) *Schema {
	t = deref(t)
	switch {
	case isRaw(t):
		return &Schema{Type: []string{"object"}}
	case isText(t):
		return &Schema{Type: []string{"string", "number"}}
	}
	switch t.Kind() {
	case reflect.Struct:
		return structSchema(t)
	case reflect.Map:
		return &Schema{Type: []string{"object"}, Additional: schemaOf(t.Elem(), nil)}
	case reflect.Slice:
		s := &Schema{Type: []string{"array"}, Items: schemaOf(t.Elem(), enum)}
		if item := deref(t.Elem()); item.Kind() == reflect.String || implements[scalarSetter](item) {
			s.Type = append(s.Type, scalarTypes()...)
		}
		return s
	case reflect.String:
		return &Schema{Type: scalarTypes(), Enum: enum}
	case reflect.Bool:
		return &Schema{Type: []string{"boolean"}}
	case reflect.Float64:
		return &Schema{Type: []string{"number"}}
	}
	return &Schema{Type: []string{"integer"}}
}

func structSchema(t reflect.Type) *Schema {
	s := new(Schema)
	if hasKeys(t) {
		l := layoutOf(t)
		s.Type, s.Properties, s.Additional = []string{"object"}, map[string]*Schema{}, false
		for _, f := range l.fields {
			p := schemaOf(f.typ, f.enum)
			if p.Description = f.doc; isSection(f.typ) {
				p.Type = append(p.Type, "null")
			}
			s.Properties[f.key] = p
		}
		if l.rest != nil {
			s.Additional = &Schema{Type: scalarTypes()}
		}
	}
	if implements[scalarSetter](t) {
		s.Type = append(s.Type, "string", "number")
	}
	if implements[listSetter](t) {
		s.Type, s.Items = append(s.Type, "array"), &Schema{Type: scalarTypes()}
	}
	return s
}
