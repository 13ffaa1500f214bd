package bind

import "reflect"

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

// SchemaOf describes a T. Each of a value's forms is one of its types, and the keywords of one
// type do not bind the others.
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
		return &Schema{Type: []string{"object"}, Additional: &Schema{Type: scalarTypes()}}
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
