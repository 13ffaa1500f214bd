package yamldoc

import (
	"github.com/goccy/go-yaml/token"
)

// The limits of a document. The YAML parser recurses on nesting, and is quadratic in the keys of
// one block map and in missing values, so those are checked on the tokens, before it runs.
const (
	maxDepth   = 32
	maxKeys    = 5000
	maxMissing = 1000
	maxValues  = 1_000_000
)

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
			blocks = openBlock(blocks, t.Position.Column)
		case token.MappingValueType:
			if flows == 0 {
				blocks = openBlock(blocks, previousColumn)
				top := &blocks[len(blocks)-1]
				if top.keys++; top.keys > maxKeys {
					return r.errorf(t, "", "more than %d keys stand side by side; is this a scenario?", maxKeys)
				}
			}
		}
		if flows+len(blocks) > maxDepth {
			return r.errorf(t, "", "values are nested more than %d deep; look for a missing ] or }", maxDepth)
		}
		previousColumn = t.Position.Column
	}
	return nil
}

// openBlock closes the blocks that are indented further than column, and opens one there if need be.
func openBlock(blocks []level, column int) []level {
	for len(blocks) > 0 && blocks[len(blocks)-1].column > column {
		blocks = blocks[:len(blocks)-1]
	}
	if len(blocks) == 0 || blocks[len(blocks)-1].column < column {
		blocks = append(blocks, level{column: column})
	}
	return blocks
}

// checkMissing counts the keys and the items that have no value.
func (r *reader) checkMissing(tokens token.Tokens) error {
	var flows []token.Type
	var before, last *token.Token
	missing := 0
	for _, t := range tokens {
		if t.Type == token.CommentType {
			continue
		}
		if before != nil && lacksValue(before, last, t, flows) {
			if missing++; missing > maxMissing {
				return r.errorf(last, "", "more than %d keys or items have no value; is this a scenario?", maxMissing)
			}
		}
		switch t.Type {
		case token.SequenceStartType, token.MappingStartType:
			flows = append(flows, t.Type)
		case token.SequenceEndType, token.MappingEndType:
			flows = flows[:max(len(flows)-1, 0)]
		}
		before, last = last, t
	}
	return nil
}

// lacksValue reports whether a value is missing between t and next, inside the given brackets.
func lacksValue(before, t, next *token.Token, flows []token.Type) bool {
	if len(flows) > 0 {
		ends := next.Type == token.CollectEntryType || next.Type == token.MappingEndType || next.Type == token.SequenceEndType
		isKey := flows[len(flows)-1] == token.MappingStartType && (before.Type == token.CollectEntryType || before.Type == token.MappingStartType)
		return ends && (isKey || t.Type == token.MappingValueType)
	}
	if next.Position.Line == t.Position.Line {
		return false
	}
	switch t.Type {
	case token.SequenceEntryType, token.MappingKeyType:
		return next.Position.Column <= t.Position.Column
	case token.MappingValueType: // A list may begin right under its key.
		return next.Position.Column < before.Position.Column || next.Position.Column == before.Position.Column && next.Type != token.SequenceEntryType
	}
	return false
}
