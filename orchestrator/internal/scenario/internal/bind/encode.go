package bind

import (
	"encoding"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"

	"github.com/cachenet/cachenet/orchestrator/internal/scenario/internal/tree"
)

// Encode returns the tree that Decode reads back to v, with every struct written out as a map.
func Encode[T any](v T) *tree.Node { return encode(reflect.ValueOf(&v).Elem()) }

// encode returns nil for a nil pointer. v must be addressable.
func encode(v reflect.Value) *tree.Node {
	if v.Kind() == reflect.Pointer {
		if v.IsNil() {
			return nil
		}
		return encode(v.Elem())
	}
	switch p := v.Addr().Interface().(type) {
	case *tree.Node:
		return p
	case shorthander:
		return p.Shorthand()
	case encoding.TextMarshaler:
		text, _ := p.MarshalText() // quantities only format a number, which cannot fail
		return &tree.Node{Text: string(text)}
	}
	switch v.Kind() {
	case reflect.Struct:
		return encodeStruct(v)
	case reflect.Map:
		return &tree.Node{Kind: tree.Map, Entries: encodeMap(v)}
	case reflect.Slice:
		n := &tree.Node{Kind: tree.List}
		for i := range v.Len() {
			n.Items = append(n.Items, encode(v.Index(i)))
		}
		return n
	case reflect.String:
		return &tree.Node{Text: v.String(), Quoted: true}
	case reflect.Float64:
		return &tree.Node{Text: strconv.FormatFloat(v.Float(), 'f', -1, 64)}
	}
	return &tree.Node{Text: fmt.Sprint(v.Interface())}
}

func encodeStruct(v reflect.Value) *tree.Node {
	n, l := &tree.Node{Kind: tree.Map}, layoutOf(v.Type())
	for _, f := range l.fields {
		value := v.FieldByIndex(f.index)
		// A quantity such as warmup is never unset: its zero is a default worth showing.
		quantity := f.typ.Kind() == reflect.Struct && isText(f.typ)
		if f.omitEmpty && value.IsZero() && !quantity {
			continue
		}
		if child := encode(value); child != nil {
			n.Entries = append(n.Entries, tree.Entry{Key: f.key, Value: child})
		}
	}
	if l.rest != nil {
		n.Entries = append(n.Entries, encodeMap(v.FieldByIndex(l.rest))...)
	}
	return n
}

func encodeMap(v reflect.Value) (entries []tree.Entry) {
	m := v.Convert(reflect.TypeFor[map[string]string]()).Interface().(map[string]string)
	for _, key := range slices.Sorted(maps.Keys(m)) {
		value := &tree.Node{Text: m[key]}
		value.Quoted = value.Blank() || value.Null()
		entries = append(entries, tree.Entry{Key: key, Value: value})
	}
	return entries
}
