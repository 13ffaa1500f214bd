package bind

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
			return fmt.Errorf("%.80q is out of range; write a smaller number, 0 or more", text)
		}
		v.SetUint(n)
		return nil
	}
	n, err := strconv.ParseInt(digits, 10, v.Type().Bits())
	if err != nil {
		return fmt.Errorf("%.80q is out of range; write a smaller number", text)
	}
	v.SetInt(n)
	return nil
}

// Whole reads a whole number, 0 or more, as Decode reads an integer field.
func Whole(text string) (n uint64, err error) {
	err = setWhole(text, reflect.ValueOf(&n).Elem())
	return n, err
}
