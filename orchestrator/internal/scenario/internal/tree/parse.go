package tree

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"

	"github.com/cachenet/cachenet/internal/badinput"
)

// Origin words the place of a line and column of the text being parsed.
type Origin func(line, column int) string

// Parse reads a YAML document. It returns nil for one that holds only comments.
func Parse(text string, origin Origin) (*Node, error) {
	r := reader{origin: origin, anchors: map[string]anchor{}}
	text = untab(text)
	tokens := lexer.Tokenize(text)
	if err := cmp.Or(r.checkTokens(tokens), r.checkMissing(tokens)); err != nil {
		return nil, err
	}
	file, err := parser.Parse(tokens, 0, parser.AllowDuplicateMapKey())
	if err != nil {
		return nil, r.syntax(err, text)
	}
	for _, doc := range file.Docs {
		if _, directive := doc.Body.(*ast.DirectiveNode); doc.Body != nil && !directive {
			return r.convert(doc.Body, "")
		}
	}
	return nil, nil
}

// untab makes a space of each tab that does not indent anything. The lexer would drop one between
// two words, and so read 50 and 100 as 50100.
func untab(text string) string {
	if !strings.Contains(text, "\t") {
		return text
	}
	var b strings.Builder
	for line := range strings.Lines(text) {
		rest := strings.TrimLeft(line, " \t")
		if rest == "" || rest[0] == '\n' || rest[0] == '#' {
			rest = line
		}
		b.WriteString(line[:len(line)-len(rest)] + strings.ReplaceAll(rest, "\t", " "))
	}
	return b.String()
}

func (r *reader) place(t *token.Token) string {
	if t == nil || t.Position == nil {
		return r.origin(1, 1)
	}
	return r.origin(t.Position.Line, t.Position.Column)
}

func (r *reader) errorf(t *token.Token, key, format string, args ...any) error {
	return &badinput.Error{Place: r.place(t), Key: key, Err: fmt.Errorf(format, args...)}
}

// syntax words the parser's error in one line, with the likeliest fix.
func (r *reader) syntax(err error, text string) error {
	var syntax yaml.Error
	if !errors.As(err, &syntax) {
		return r.errorf(nil, "", "not valid YAML: %w", err)
	}
	message := strings.Join(strings.Fields(syntax.GetMessage()), " ")
	fix := "check the indentation and brackets here and just above, and quote text that holds : or #"
	switch {
	case strings.HasPrefix(text, "\t") || strings.Contains(text, "\n\t") || strings.Contains(message, "tab"):
		fix = "indent with spaces, not tabs"
	case strings.Contains(message, "'`'") && strings.Contains(text, "```"):
		fix = "remove the ``` lines of Markdown"
	case strings.Contains(text, ":\u00a0") || strings.Contains(text, "-\u00a0") || strings.Contains(text, "\n\u00a0"):
		fix = "the file has no-break spaces, as from a web page; replace them with ordinary spaces"
	case strings.Contains(message, "escape"):
		fix = "put a Windows path in single quotes, or write it with /"
	case strings.Contains(message, "quoted"):
		fix = "close the quotation"
	}
	return r.errorf(syntax.GetToken(), "", "not valid YAML: %s; %s", message, fix)
}
