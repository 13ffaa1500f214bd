package graph

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Tidy spells a name so that names which look the same are the same: accents composed, each run of
// white space one space, and none at the ends.
func Tidy(name string) string {
	blank := func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' }
	return norm.NFC.String(strings.Join(strings.FieldsFunc(name, blank), " "))
}

// CheckName says why a tidy name cannot be a router's.
func CheckName(name string) error {
	switch {
	case name == "":
		return errors.New("a router's name is empty; give it one")
	case len(name) > MaxName:
		return fmt.Errorf("the name %.40q... has %d bytes; the limit is %d", name, len(name), MaxName)
	case !utf8.ValidString(name) || strings.ContainsAny(name, "\ufffe\uffff") || strings.ContainsFunc(name, unicode.IsControl):
		return fmt.Errorf("the name %.80q holds a control character, or a code that is no character; remove it", name)
	}
	return nil
}
