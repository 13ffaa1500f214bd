package results

import (
	"reflect"
	"testing"
)

// fill gives every field a value, so that a new field of a kind that the packer lacks fails the test.
func fill(v reflect.Value, n int64) {
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			fill(v.Field(i), n*int64(i+1))
		}
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fill(v.Elem(), n)
	case reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 2, 2))
		fill(v.Index(1), n)
	case reflect.Map:
		value := reflect.New(v.Type().Elem()).Elem()
		fill(value, n)
		v.Set(reflect.MakeMap(v.Type()))
		v.SetMapIndex(reflect.ValueOf("key"), value)
	case reflect.String:
		v.SetString(v.Type().Name())
	case reflect.Float64:
		v.SetFloat(float64(n) / 3)
	default:
		v.SetInt(n)
	}
}

func TestSpooledRunsComeBackExactly(t *testing.T) {
	s := NewSpool(0)
	defer s.Close()
	runs := []Run{{Nodes: []Node{{Counters: map[string]int64{}}}, Links: []Link{}}}
	for _, n := range []int64{0, 1, -1 << 50} { // With 0, every pointer leads to a zero.
		var run Run
		fill(reflect.ValueOf(&run.Nodes).Elem(), n)
		fill(reflect.ValueOf(&run.Links).Elem(), n)
		fill(reflect.ValueOf(&run.Timeline).Elem(), n)
		runs = append(runs, run)
	}
	for _, want := range runs {
		run := want
		if s.Add(&run); run.Nodes != nil || !reflect.DeepEqual(run.Whole(), want) {
			t.Errorf("got %+v, want %+v", run.Whole(), want)
		}
	}
}
