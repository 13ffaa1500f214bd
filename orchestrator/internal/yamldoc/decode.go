package yamldoc

import (
	"encoding"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
)

// decoder knows the type of the whole document, to say where a misplaced key belongs.
type decoder struct{ root reflect.Type }

// Decode reads a T, and stops at the first thing that does not fit.
func Decode[T any](n *Node) (T, error) {
	var v T
	err := decoder{reflect.TypeFor[T]()}.value(n, reflect.ValueOf(&v).Elem(), "", nil)
	return v, err
}

// Redecode returns v with some of its keys read anew from n. All else is shared with v.
func Redecode[T any](v T, n *Node, keys []string) (T, error) {
	fields, part := reflect.ValueOf(&v).Elem(), &Node{Kind: Map}
	for _, f := range layoutOf(fields.Type()).fields {
		if slices.Contains(keys, f.key) {
			fields.FieldByIndex(f.index).SetZero()
			part = part.With(f.key, n.Get(f.key))
		}
	}
	err := decoder{fields.Type()}.structure(part, fields, "")
	return v, err
}

func (d decoder) value(n *Node, v reflect.Value, key string, enum []string) error {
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
		if n.Kind != Map {
			return n.Errorf(key, "found %s; write keys and values, as in {key: value}", n.Describe())
		}
		for _, e := range n.Entries {
			put := d.putValue
			if t.Elem().Kind() == reflect.String {
				put = putText
			}
			if err := put(e, v, key); err != nil {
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

func needScalar(n *Node, key string) error {
	switch {
	case n.Kind == List:
		return n.Errorf(key, "found a list; write a single value (to try several, list them under sweep)")
	case n.Kind == Map:
		return n.Errorf(key, "found keys and values; write a single value, in quotes if it holds a colon")
	case n.Blank():
		return n.Errorf(key, "the value is missing; write one, or remove the key")
	}
	return nil
}

// putValue adds an entry to a map whose values are not text.
func (d decoder) putValue(e Entry, m reflect.Value, parent string) error {
	if e.Value.Null() {
		return nil
	}
	if m.IsNil() {
		m.Set(reflect.MakeMap(m.Type()))
	}
	value := reflect.New(m.Type().Elem()).Elem()
	err := d.value(e.Value, value, Join(parent, e.Key), nil)
	m.SetMapIndex(reflect.ValueOf(e.Key), value)
	return err
}

func putText(e Entry, m reflect.Value, parent string) error {
	if e.Value.Null() {
		return nil
	}
	if typo := explainTypo(e); typo != "" {
		return e.Errorf(parent, "%s", typo)
	}
	if err := needScalar(e.Value, Join(parent, e.Key)); err != nil {
		return err
	}
	if m.IsNil() {
		m.Set(reflect.MakeMap(m.Type()))
	}
	m.SetMapIndex(reflect.ValueOf(e.Key), reflect.ValueOf(e.Value.Text))
	return nil
}

func (d decoder) list(n *Node, v reflect.Value, key string, enum []string) error {
	items := n.Items
	switch n.Kind {
	case Map:
		return n.Errorf(key, "found keys and values; write a list, in [brackets] or with a - before each item")
	case Scalar:
		items = []*Node{n}
	}
	v.Set(reflect.MakeSlice(v.Type(), len(items), len(items)))
	for i, item := range items {
		if err := d.value(item, v.Index(i), indexKey(key, i), enum); err != nil {
			return err
		}
	}
	return nil
}

func (d decoder) structure(n *Node, v reflect.Value, key string) error {
	if n.Kind != Map || !hasKeys(v.Type()) {
		return shorthand(n, v, key)
	}
	l := layoutOf(v.Type())
	for _, e := range n.Entries {
		var err error
		switch f, known := l.find(e.Key); {
		case !known && l.rest != nil && e.Value.Kind == Map:
			err = e.Value.Errorf(Join(key, e.Key), "found keys under a key; write them all side by side, as in {%s: %s, key: value}", l.fields[0].key, e.Key)
		case !known && l.rest != nil:
			err = putText(e, v.FieldByIndex(l.rest), key)
		case !known:
			err = d.unknown(e, l, key)
		case !e.Value.Null() && (!e.Value.Blank() || !isSection(f.typ)):
			err = d.value(e.Value, v.FieldByIndex(f.index), Join(key, e.Key), f.enum)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// isSection reports whether a key of this type may be left empty, as when everything under it is
// commented out. For a key that can take a single value, an empty one is probably a mistake.
func isSection(t reflect.Type) bool {
	t = deref(t)
	if t.Kind() == reflect.Slice {
		return hasKeys(deref(t.Elem()))
	}
	return isRaw(t) || t.Kind() == reflect.Map || hasKeys(t) && !implements[scalarSetter](t)
}

func shorthand(n *Node, v reflect.Value, key string) error {
	var err error
	asScalar, takesScalar := v.Addr().Interface().(scalarSetter)
	asList, takesList := v.Addr().Interface().(listSetter)
	switch {
	case n.Kind == List && takesList:
		texts := make([]string, len(n.Items))
		for i, item := range n.Items {
			if item.Kind != Scalar || item.Blank() {
				return item.Errorf(indexKey(key, i), "found %s; write a single value", item.Describe())
			}
			texts[i] = item.Text
		}
		err = asList.SetList(texts)
	case n.Kind == Scalar && takesScalar && !n.Blank():
		err = asScalar.SetScalar(n.Text)
	case takesScalar:
		return needScalar(n, key)
	case n.Kind == Scalar && !n.Quoted && strings.Contains(n.Text, ":"):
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

func (d decoder) unknown(e Entry, l *layout, parent string) error {
	if typo := explainTypo(e); typo != "" {
		return e.Errorf(parent, "%s", typo)
	}
	key := Join(parent, e.Key)
	elsewhere := keysEndingIn(d.root, "", e.Key)
	if strings.Contains(e.Key, ".") {
		if section, rest, _ := strings.Cut(e.Key, "."); slices.Contains(l.keys(), section) {
			return e.Errorf(key, "dotted keys are for sweep and --set; here write %s: {%s: ...}", section, rest)
		}
	}
	message := badinput.Unknown("key", e.Key, l.keys())
	if len(elsewhere) > 0 {
		message += ". If you meant " + strings.Join(elsewhere, " or ") + ", move it there"
	}
	return e.Errorf(key, "%s", message)
}

// explainTypo explains a key without a value, which is how YAML reads the typos {a: 0,8} and {a:1}.
func explainTypo(e Entry) string {
	switch {
	case !e.Value.Blank() || e.Key == "":
	case e.Key[0] >= '0' && e.Key[0] <= '9':
		return "a comma cuts a number in two before " + e.Key + "; write a decimal point, and nothing between thousands"
	case strings.Contains(e.Key, ":"):
		return e.Key + " needs a space after the colon"
	}
	return ""
}

func setScalar(text string, v reflect.Value, enum []string) error {
	if u, ok := v.Addr().Interface().(encoding.TextUnmarshaler); ok {
		return u.UnmarshalText([]byte(text))
	}
	switch v.Kind() {
	case reflect.String:
		if len(enum) > 0 {
			i := slices.IndexFunc(enum, func(word string) bool { return strings.EqualFold(word, text) })
			if i < 0 {
				return errors.New(badinput.Unknown("value", text, enum))
			}
			text = enum[i]
		}
		v.SetString(text)
	case reflect.Bool:
		i := slices.Index([]string{"true", "false", "yes", "no", "on", "off"}, strings.ToLower(text))
		if i < 0 {
			return fmt.Errorf("%.80q is neither true nor false; write one of those", text)
		}
		v.SetBool(i%2 == 0)
	case reflect.Float64:
		x, ok := Number(text)
		if !ok {
			return fmt.Errorf("%.80q is not a number; write digits with a decimal point and no unit, as in 0.8 or 2000", text)
		}
		v.SetFloat(x)
	default:
		return setWhole(text, v)
	}
	return nil
}

// Number reads a finite decimal number, also as 10_000 or 1e4.
func Number(text string) (float64, bool) {
	x, err := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64)
	return x, err == nil && !math.IsNaN(x) && !math.IsInf(x, 0)
}

func setWhole(text string, v reflect.Value) error {
	digits := strings.ReplaceAll(text, "_", "")
	x, ok := Number(text)
	// 10.000 is ten thousand in much of the world, so it is not taken for ten.
	thousands := strings.Contains(text, ".") && len(text)-strings.LastIndex(text, ".") == 4 && !strings.ContainsAny(text, "eE")
	if !ok || x != math.Trunc(x) || thousands {
		return fmt.Errorf("%.80q is not a whole number; write digits only, as in 10000, 10_000 or 1e4", text)
	}
	if math.Abs(x) < 1<<53 {
		digits = strconv.FormatInt(int64(x), 10)
	}
	if v.CanUint() {
		n, err := strconv.ParseUint(digits, 10, v.Type().Bits())
		if err != nil {
			return fmt.Errorf("%.80q is out of range; write a number from 0 to %d", text, uint64(math.MaxUint64)>>(64-v.Type().Bits()))
		}
		v.SetUint(n)
		return nil
	}
	n, err := strconv.ParseInt(digits, 10, v.Type().Bits())
	if err != nil {
		most := int64(math.MaxInt64) >> (64 - v.Type().Bits())
		return fmt.Errorf("%.80q is out of range; a whole number lies between %d and %d, and this key may allow less", text, -most-1, most)
	}
	v.SetInt(n)
	return nil
}

// Whole reads a whole number, 0 or more, as Decode reads an integer field.
func Whole(text string) (n uint64, err error) {
	err = setWhole(text, reflect.ValueOf(&n).Elem())
	return n, err
}
