package yamldoc

import (
	"reflect"
	"strconv"
	"strings"
)

// Set returns root, a document that decodes to a T, with value at path. Maps are made on the way
// where there are none, and short forms are written out. One past a list's end appends, and a
// null value removes. Set checks the path; whether the value fits is for Decode to say.
func Set[T any](root *Node, path []string, value *Node) (*Node, error) {
	t := reflect.TypeFor[T]()
	return decoder{t}.set(root, t, "", path, value)
}

func (d decoder) set(n *Node, t reflect.Type, key string, path []string, value *Node) (*Node, error) {
	if len(path) == 0 {
		if value.Null() {
			return nil, nil
		}
		return value, nil
	}
	t = deref(t)
	step, rest, childType := descend(t, path)
	childKey := Join(key, step)
	switch {
	case childType == nil && hasKeys(t):
		return nil, d.unknown(Entry{Key: step, Place: value.Place, Value: value}, layoutOf(t), key)
	case childType == nil:
		return nil, value.Errorf(childKey, "%s has no keys under it; set it as a whole", key)
	}
	n, err := d.longhand(n, t, key, value.Place)
	if err != nil {
		return nil, err
	}
	if n.Kind == List {
		i, err := strconv.Atoi(step)
		if err != nil || i < 0 || i > len(n.Items) || i == len(n.Items) && len(rest) > 0 {
			return nil, value.Errorf(childKey, "%s has no item %s; it has %d, counted from 0", key, step, len(n.Items))
		}
		childKey = indexKey(key, i)
	}
	child, err := d.set(n.Get(step), childType, childKey, rest, value)
	if err != nil {
		return nil, err
	}
	return n.With(step, child), nil
}

// descend takes the next step of a path from t, or returns a nil type. The key of a map takes all
// the rest, since a router's name may hold dots.
func descend(t reflect.Type, path []string) (step string, rest []string, child reflect.Type) {
	switch {
	case hasKeys(t):
		if f, ok := layoutOf(t).find(path[0]); ok {
			return path[0], path[1:], f.typ
		}
		if layoutOf(t).rest != nil {
			return strings.Join(path, "."), nil, reflect.TypeFor[string]()
		}
	case t.Kind() == reflect.Map:
		return strings.Join(path, "."), nil, t.Elem()
	case t.Kind() == reflect.Slice:
		return path[0], path[1:], t.Elem()
	}
	return path[0], nil, nil
}

// longhand expands a short form of type t to its list or map: lce becomes {name: lce}.
func (d decoder) longhand(n *Node, t reflect.Type, key, place string) (*Node, error) {
	kind := Map
	if t.Kind() == reflect.Slice {
		kind = List
	}
	switch {
	case n == nil || n.Blank() || n.Null():
		return &Node{Kind: kind, Place: place}, nil
	case n.Kind == kind:
		return n, nil
	case kind == List:
		return &Node{Kind: kind, Place: n.Place, Items: []*Node{n}}, nil
	}
	v := reflect.New(t).Elem()
	if err := d.value(n, v, key, nil); err != nil {
		return nil, err
	}
	return placed(encode(v), n.Place), nil
}

// placed marks a tree that has just been encoded with where it came from.
func placed(n *Node, place string) *Node {
	n.Place = place
	for _, item := range n.Items {
		placed(item, place)
	}
	for i := range n.Entries {
		n.Entries[i].Place = place
		placed(n.Entries[i].Value, place)
	}
	return n
}

// KindAt returns the kind of Go value that a path leads to in a T, or reflect.Invalid.
func KindAt[T any](path []string) reflect.Kind {
	t := reflect.TypeFor[T]()
	for len(path) > 0 {
		if _, path, t = descend(t, path); t == nil {
			return reflect.Invalid
		}
		t = deref(t)
	}
	return t.Kind()
}
