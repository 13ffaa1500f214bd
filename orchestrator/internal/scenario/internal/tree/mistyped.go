package tree

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/token"
)

// mistyped explains a scalar that is valid YAML but cannot be what was meant, as after a pass
// through a word processor or a web page. It returns "" for any other.
func mistyped(t *token.Token, key string) string {
	if t.Type == token.DoubleQuoteType {
		// In a path that has / or a doubled \, the escapes are meant.
		if strings.HasSuffix(key, ".file") && strings.Contains(t.Origin, `\`) && !strings.Contains(t.Origin, `\\`) && !strings.Contains(t.Origin, "/") {
			return `in double quotes a \ begins an escape; put a Windows path in single quotes, or write it with /`
		}
		return ""
	}
	if t.Type == token.SingleQuoteType || key == "description" {
		return ""
	}
	first, _ := utf8.DecodeRuneInString(t.Value)
	last, _ := utf8.DecodeLastRuneInString(t.Value)
	switch {
	case first > unicode.MaxASCII && unicode.IsSpace(first):
		return "this begins with a no-break space or the like; indent with ordinary spaces"
	case strings.ContainsRune("“„‘", first) && strings.ContainsRune("”“’", last):
		return "these quotes are typographic, and would count as part of the text; write straight quotes, or none"
	case strings.HasPrefix(t.Value, "– ") || strings.HasPrefix(t.Value, "— ") || strings.HasPrefix(t.Value, "• "):
		return "an item of a list begins with a hyphen and a space; write - here"
	}
	return ""
}

// cutNumber returns the first half of a number that a decimal comma seems to have cut in two, as in
// [0,8, 1,2], or nil. The sign is that other commas on the line have a space after them.
func cutNumber(list *ast.SequenceNode) *token.Token {
	var tight *token.Token
	spaced := false
	for i := 1; i < len(list.Values); i++ {
		a, b := list.Values[i-1].GetToken(), list.Values[i].GetToken()
		switch {
		case a.Position.Line != b.Position.Line:
		case b.Position.Column > a.Position.Column+len(a.Value)+1:
			spaced = true
		case tight == nil && strings.Trim(a.Value, digits) == "" && strings.IndexAny(b.Value, digits) == 0:
			tight = a
		}
	}
	if !spaced {
		return nil
	}
	return tight
}

const digits = "0123456789"
