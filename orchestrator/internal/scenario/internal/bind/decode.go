package bind

import (
	"reflect"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/orchestrator/internal/scenario/internal/tree"
)

// decoder knows the type of the whole document, to say where a misplaced key belongs.
type decoder struct{ root reflect.Type }

// Decode reads a T, and stops at the first thing that does not fit.
func Decode[T any](n *tree.Node) (T, error) {
	var v T
	err := decoder{reflect.TypeFor[T]()}.value(n, reflect.ValueOf(&v).Elem(), "", nil)
	return v, err
}

// Redecode returns v with some of its keys read anew from n. All else is shared with v.
func Redecode[T any](v T, n *tree.Node, keys []string) (T, error) {
	fields, part := reflect.ValueOf(&v).Elem(), &tree.Node{Kind: tree.Map}
	for _, f := range layoutOf(fields.Type()).fields {
		if slices.Contains(keys, f.key) {
			fields.FieldByIndex(f.index).SetZero()
			part = part.With(f.key, n.Get(f.key))
		}
	}
	err := decoder{fields.Type()}.structure(part, fields, "")
	return v, err
}

func (d decoder) value(n *tree.Node, v reflect.Value, key string, enum []string) error {
	t := v.Type()
	switch {
	case t.Kind() == reflect.Pointer && isRaw(t.Elem()):
		v.Set(reflect.ValueOf(n))
		return nil
	case t.Kind() == reflect.Pointer:
		v.Set(reflect.New(t.Elem()))
		return d.value(n, v.Elem(), key, enum)
	case isText(t):
	case t.Kind() == reflect.Struct:
		return d.structure(n, v, key)
	case t.Kind() == reflect.Slice:
		return d.list(n, v, key, enum)
	case t.Kind() == reflect.Map:
		if n.Kind != tree.Map {
			return n.Errorf(key, "found %s; write keys and values, as in {key: value}", n.Describe())
		}
		for _, e := range n.Entries {
			if err := putText(e, v, key); err != nil {
				return err
			}
		}
		return nil
	}
	if err := needScalar(n, key); err != nil {
		return err
	}
	if err := setScalar(n.Text, v, enum); err != nil {
		return n.Errorf(key, "%w", err)
	}
	return nil
}

func needScalar(n *tree.Node, key string) error {
	switch {
	case n.Kind == tree.List:
		return n.Errorf(key, "found a list; write a single value (to try several, list them under sweep)")
	case n.Kind == tree.Map:
		return n.Errorf(key, "found keys and values; write a single value, in quotes if it holds a colon")
	case n.Blank():
		return n.Errorf(key, "the value is missing; write one, or remove the key")
	}
	return nil
}

func putText(e tree.Entry, m reflect.Value, parent string) error {
	if e.Value.Null() {
		return nil
	}
	if slip := typingSlip(e); slip != "" {
		return (&tree.Node{Place: e.Place}).Errorf(parent, "%s", slip)
	}
	if err := needScalar(e.Value, tree.Join(parent, e.Key)); err != nil {
		return err
	}
	if m.IsNil() {
		m.Set(reflect.MakeMap(m.Type()))
	}
	m.SetMapIndex(reflect.ValueOf(e.Key), reflect.ValueOf(e.Value.Text))
	return nil
}

func (d decoder) list(n *tree.Node, v reflect.Value, key string, enum []string) error {
	items := n.Items
	switch n.Kind {
	case tree.Map:
		return n.Errorf(key, "found keys and values; write a list, in [brackets] or with a - before each item")
	case tree.Scalar:
		items = []*tree.Node{n}
	}
	v.Set(reflect.MakeSlice(v.Type(), len(items), len(items)))
	for i, item := range items {
		if err := d.value(item, v.Index(i), tree.Index(key, i), enum); err != nil {
			return err
		}
	}
	return nil
}

func (d decoder) structure(n *tree.Node, v reflect.Value, key string) error {
	if n.Kind != tree.Map || !hasKeys(v.Type()) {
		return shorthand(n, v, key)
	}
	l := layoutOf(v.Type())
	for _, e := range n.Entries {
		var err error
		switch f, known := l.find(e.Key); {
		case !known && l.rest != nil && e.Value.Kind == tree.Map:
			err = e.Value.Errorf(tree.Join(key, e.Key), "found keys under a key; write them all side by side, as in {%s: %s, key: value}", l.fields[0].key, e.Key)
		case !known && l.rest != nil:
			err = putText(e, v.FieldByIndex(l.rest), key)
		case !known:
			err = d.unknown(e, l, key)
		case !e.Value.Null() && (!e.Value.Blank() || !isSection(f.typ)):
			err = d.value(e.Value, v.FieldByIndex(f.index), tree.Join(key, e.Key), f.enum)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// isSection reports whether a key may stand with nothing under it, as when all of that is
// commented out. Where a single value may be meant, nothing is more likely a mistake.
func isSection(t reflect.Type) bool {
	t = deref(t)
	if t.Kind() == reflect.Slice {
		return hasKeys(deref(t.Elem()))
	}
	return isRaw(t) || t.Kind() == reflect.Map || hasKeys(t) && !implements[scalarSetter](t)
}

func shorthand(n *tree.Node, v reflect.Value, key string) error {
	var err error
	asScalar, takesScalar := v.Addr().Interface().(scalarSetter)
	asList, takesList := v.Addr().Interface().(listSetter)
	switch {
	case n.Kind == tree.List && takesList:
		texts := make([]string, len(n.Items))
		for i, item := range n.Items {
			if item.Kind != tree.Scalar || item.Blank() {
				return item.Errorf(tree.Index(key, i), "found %s; write a single value", item.Describe())
			}
			texts[i] = item.Text
		}
		err = asList.SetList(texts)
	case n.Kind == tree.Scalar && takesScalar && !n.Blank():
		err = asScalar.SetScalar(n.Text)
	case takesScalar:
		return needScalar(n, key)
	case n.Kind == tree.Scalar && !n.Quoted && strings.Contains(n.Text, ":"):
		return n.Errorf(key, "%s needs a space after the colon", n.Describe())
	default:
		keys := layoutOf(v.Type()).keys()
		return n.Errorf(key, "found %s; write keys and values, as in {%s: ...}; the keys are %s", n.Describe(), keys[0], strings.Join(keys, ", "))
	}
	if err != nil {
		return n.Errorf(key, "%w", err)
	}
	return nil
}

func (d decoder) unknown(e tree.Entry, l *layout, parent string) error {
	at := &tree.Node{Place: e.Place}
	if slip := typingSlip(e); slip != "" {
		return at.Errorf(parent, "%s", slip)
	}
	key := tree.Join(parent, e.Key)
	elsewhere := homes(d.root, "", e.Key)
	if strings.Contains(e.Key, ".") {
		if section, rest, _ := strings.Cut(e.Key, "."); slices.Contains(l.keys(), section) {
			return at.Errorf(key, "dotted keys are for sweep and --set; here write %s: {%s: ...}", section, rest)
		}
	}
	message := badinput.Unknown("key", e.Key, l.keys())
	if len(elsewhere) > 0 {
		message += ". If you meant " + strings.Join(elsewhere, " or ") + ", move it there"
	}
	return at.Errorf(key, "%s", message)
}

// typingSlip explains the keys without a value that {a: 0,8} and {a:1} give rise to.
func typingSlip(e tree.Entry) string {
	switch {
	case !e.Value.Blank() || e.Key == "":
	case e.Key[0] >= '0' && e.Key[0] <= '9':
		return "a comma cuts a number in two before " + e.Key + "; write a decimal point, and nothing between thousands"
	case strings.Contains(e.Key, ":"):
		return e.Key + " needs a space after the colon"
	}
	return ""
}
