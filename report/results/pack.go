package results

import (
	"encoding/binary"
	"math"
	"math/bits"
	"reflect"
)

// packer writes values in a compact form that lasts only as long as the packer. It reads them back
// exactly, and about twenty times as fast as JSON. encoding/gob would turn a pointer to 0 into nil.
type packer struct {
	// Every run repeats the same names, so a string is packed as its index in texts.
	texts   []string
	indexes map[string]uint64
}

func (p *packer) pack(to []byte, v reflect.Value) []byte {
	switch v.Kind() {
	case reflect.Int64:
		return binary.AppendVarint(to, v.Int())
	case reflect.Float64: // A round number ends in zero bytes, which cost nothing at the front.
		return binary.AppendUvarint(to, bits.ReverseBytes64(math.Float64bits(v.Float())))
	case reflect.String:
		index, known := p.indexes[v.String()]
		if !known {
			index, p.texts = uint64(len(p.texts)), append(p.texts, v.String())
			p.indexes[v.String()] = index
		}
		return binary.AppendUvarint(to, index)
	case reflect.Struct:
		for i := range v.NumField() {
			to = p.pack(to, v.Field(i))
		}
		return to
	}
	if v.IsNil() {
		return append(to, 0)
	}
	switch v.Kind() {
	case reflect.Pointer:
		return p.pack(append(to, 1), v.Elem())
	case reflect.Slice:
		to = binary.AppendUvarint(to, uint64(1+v.Len()))
		for i := range v.Len() {
			to = p.pack(to, v.Index(i))
		}
	default:
		to = binary.AppendUvarint(to, uint64(1+v.Len()))
		for key, value := range v.Seq2() {
			to = p.pack(p.pack(to, key), value)
		}
	}
	return to
}

// unpack fills v, which must be zero, and returns the bytes that are left.
func (p *packer) unpack(from []byte, v reflect.Value) []byte {
	kind := v.Kind()
	if kind == reflect.Struct {
		for i := range v.NumField() {
			from = p.unpack(from, v.Field(i))
		}
		return from
	}
	if from[0] == 0 && kind != reflect.String {
		return from[1:]
	}
	if kind == reflect.Int64 {
		n, size := binary.Varint(from)
		v.SetInt(n)
		return from[size:]
	}
	n, size := binary.Uvarint(from)
	switch from = from[size:]; kind {
	case reflect.Float64:
		v.SetFloat(math.Float64frombits(bits.ReverseBytes64(n)))
	case reflect.String:
		v.SetString(p.texts[n])
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		from = p.unpack(from, v.Elem())
	case reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), int(n-1), int(n-1)))
		for i := range v.Len() {
			from = p.unpack(from, v.Index(i))
		}
	default:
		v.Set(reflect.MakeMap(v.Type()))
		for range n - 1 {
			key, value := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
			from = p.unpack(p.unpack(from, key), value)
			v.SetMapIndex(key, value)
		}
	}
	return from
}
