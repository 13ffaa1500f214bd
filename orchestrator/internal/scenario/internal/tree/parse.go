package tree

import (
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

// The limits of a document. The YAML parser recurses on nesting and is quadratic in the keys of
// one block map, so those two are checked on the tokens, before it runs.
const (
	MaxDepth  = 32
	MaxKeys   = 5000
	MaxValues = 1_000_000
)

// Origin words the place of a line and column of the text being parsed.
type Origin func(line, column int) string

// Parse reads a YAML document. It returns nil for one that holds only comments.
func Parse(text string, origin Origin) (*Node, error) {
	r := reader{origin: origin, anchors: map[string]anchor{}}
	tokens := lexer.Tokenize(text)
	if err := r.checkTokens(tokens); err != nil {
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

func (r *reader) place(t *token.Token) string {
	if t == nil || t.Position == nil {
		return r.origin(1, 1)
	}
	return r.origin(t.Position.Line, t.Position.Column)
}

func (r *reader) errorf(t *token.Token, key, format string, args ...any) error {
	return &badinput.Error{Place: r.place(t), Key: key, Err: fmt.Errorf(format, args...)}
}

// level is a block map or list that is still open.
type level struct{ column, keys int }

func (r *reader) checkTokens(tokens token.Tokens) error {
	var (
		blocks         []level
		flows          int
		begun, ended   bool
		directiveLine  int
		previousColumn int
	)
	for _, t := range tokens {
		switch {
		case t.Type == token.CommentType || t.Position.Line == directiveLine:
			continue
		case t.Type == token.DirectiveType:
			directiveLine = t.Position.Line
			continue
		case t.Type == token.DocumentHeaderType || t.Type == token.DocumentEndType:
			ended = begun
			continue
		case ended:
			return r.errorf(t, "", "a second document begins here; a file holds one scenario, so remove the --- line or split the file")
		}
		begun = true
		switch t.Type {
		case token.SequenceStartType, token.MappingStartType:
			flows++
		case token.SequenceEndType, token.MappingEndType:
			flows = max(flows-1, 0)
		case token.SequenceEntryType, token.MappingKeyType:
			blocks = open(blocks, t.Position.Column)
		case token.MappingValueType:
			if flows == 0 {
				blocks = open(blocks, previousColumn)
				top := &blocks[len(blocks)-1]
				if top.keys++; top.keys > MaxKeys {
					return r.errorf(t, "", "more than %d keys stand side by side; is this a scenario?", MaxKeys)
				}
			}
		}
		if flows+len(blocks) > MaxDepth {
			return r.errorf(t, "", "values are nested more than %d deep; look for a missing ] or }", MaxDepth)
		}
		previousColumn = t.Position.Column
	}
	return nil
}

// open closes the blocks that are indented further than column, and opens one there if need be.
func open(blocks []level, column int) []level {
	for len(blocks) > 0 && blocks[len(blocks)-1].column > column {
		blocks = blocks[:len(blocks)-1]
	}
	if len(blocks) == 0 || blocks[len(blocks)-1].column < column {
		blocks = append(blocks, level{column: column})
	}
	return blocks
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
	case strings.Contains(message, "escape"):
		fix = "put a Windows path in single quotes, or write it with /"
	case strings.Contains(message, "quoted"):
		fix = "close the quotation"
	}
	return r.errorf(syntax.GetToken(), "", "not valid YAML: %s; %s", message, fix)
}
