package report

import (
	"encoding/json"
	"strings"
)

// Value is a swept key's value as the scenario wrote it: 100, 0.5%, true. In JSON, numbers and
// booleans appear as such, and everything else as a string.
type Value string

// MarshalJSON implements json.Marshaler.
func (v Value) MarshalJSON() ([]byte, error) {
	var number float64
	if v == "true" || v == "false" || v != "null" && strings.TrimSpace(string(v)) == string(v) && json.Unmarshal([]byte(v), &number) == nil {
		return []byte(v), nil
	}
	return json.Marshal(string(v))
}

// UnmarshalJSON implements json.Unmarshaler.
func (v *Value) UnmarshalJSON(text []byte) error {
	if text[0] == '"' {
		return json.Unmarshal(text, (*string)(v))
	}
	*v = Value(text)
	return nil
}
