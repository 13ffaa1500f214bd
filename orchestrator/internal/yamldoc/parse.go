package yamldoc

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"

	"github.com/cachenet/cachenet/internal/badinput"
)

// Origin formats a line and column of the parsed text as a place, such as "a.yaml:3:5".
type Origin func(line, column int) string

// Parse reads a YAML document. It returns nil for one that holds only comments.
func Parse(text string, origin Origin) (*Node, error) { return ParseValue("", text, origin) }

// ParseValue reads the value of a dotted key, with the checks that apply to that key in a document.
func ParseValue(key, text string, origin Origin) (*Node, error) {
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
			return r.convert(doc.Body, key)
		}
	}
	return nil, nil
}

// untab replaces each tab that is not indentation with a space. The lexer would drop one between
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

// syntax rewrites the parser's error as one line, with the likeliest fix.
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

// reader turns the YAML library's syntax tree into nodes.
type reader struct {
	origin  Origin
	anchors map[string]anchor
	// values counts the nodes so far, an alias counting as all that it stands for.
	values int
}

type anchor struct {
	node   *Node
	values int
}

// Join adds a map's key to the dotted key of the map.
func Join(parent, key string) string {
	if parent == "" {
		return key
	}
	return parent + "." + key
}

// indexKey adds a position to the dotted key of a list.
func indexKey(parent string, i int) string { return fmt.Sprintf("%s[%d]", parent, i) }

func (r *reader) convert(from ast.Node, key string) (*Node, error) {
	if from == nil {
		return &Node{Place: r.place(nil)}, nil
	}
	if r.values++; r.values > maxValues {
		return nil, r.errorf(from.GetToken(), key, "the file holds more than %d values once aliases are expanded; use fewer aliases", maxValues)
	}
	n := &Node{Place: r.place(from.GetToken())}
	switch from := from.(type) {
	case *ast.MappingNode:
		return r.mapping(n, from.Values, key)
	case *ast.MappingValueNode:
		return r.mapping(n, []*ast.MappingValueNode{from}, key)
	case *ast.MappingKeyNode:
		return r.convert(from.Value, key)
	case *ast.SequenceNode:
		if t := cutNumber(from, key); t != nil {
			return nil, r.errorf(t, key, "the comma after %s may be meant as part of a number; write a decimal point and nothing between thousands, or a space after every comma", t.Value)
		}
		n.Kind = List
		for i, v := range from.Values {
			item, err := r.convert(v, indexKey(key, i))
			if err != nil {
				return nil, err
			}
			n.Items = append(n.Items, item)
		}
	case *ast.AnchorNode:
		before := r.values
		value, err := r.convert(from.Value, key)
		r.anchors[from.Name.GetToken().Value] = anchor{value, r.values - before}
		return value, err
	case *ast.AliasNode:
		return r.alias(from, key)
	case *ast.TagNode:
		return r.tagged(from, key)
	case *ast.LiteralNode:
		n.Text, n.Quoted = from.Value.Value, true
	case *ast.StringNode:
		n.Text, n.Quoted = from.Value, from.Token.Type == token.SingleQuoteType || from.Token.Type == token.DoubleQuoteType
		if typo := mistyped(from.Token, key); typo != "" {
			return nil, n.Errorf(key, "%s", typo)
		}
	default:
		if t := from.GetToken(); t.Type != token.ImplicitNullType {
			n.Text = t.Value
		}
	}
	return n, nil
}

func (r *reader) alias(from *ast.AliasNode, key string) (*Node, error) {
	name := from.Value.GetToken().Value
	a, ok := r.anchors[name]
	if !ok {
		return nil, r.errorf(from.GetToken(), key, "%s above this line", badinput.Unknown("anchor", name, slices.Sorted(maps.Keys(r.anchors))))
	}
	if r.values += a.values; r.values > maxValues {
		return nil, r.errorf(from.GetToken(), key, "aliases expand to more than %d values; use fewer aliases", maxValues)
	}
	return a.node, nil
}

// tagged allows YAML's own tags, which change nothing where the key decides the type.
func (r *reader) tagged(from *ast.TagNode, key string) (*Node, error) {
	tag := from.Start.Value
	if !slices.Contains([]string{"!!str", "!!int", "!!float", "!!bool", "!!map", "!!seq"}, tag) {
		return nil, r.errorf(from.Start, key, "the tag %s means nothing here; remove it, or quote the text", tag)
	}
	n, err := r.convert(from.Value, key)
	if err != nil {
		return nil, err
	}
	c := *n
	c.Quoted = c.Quoted || tag == "!!str"
	return &c, nil
}

func (r *reader) mapping(n *Node, pairs []*ast.MappingValueNode, key string) (*Node, error) {
	n.Kind = Map
	if len(pairs) > 0 {
		n.Place = r.place(pairs[0].Key.GetToken())
	}
	places := map[string]string{}
	var merged []*Node
	for _, pair := range pairs {
		name, err := r.convert(pair.Key, key)
		if err != nil {
			return nil, err
		}
		if name.Kind != Scalar {
			return nil, name.Errorf(key, "found %s where a key should be", name.Describe())
		}
		if first, repeated := places[name.Text]; repeated {
			return nil, name.Errorf(Join(key, name.Text), "the key is repeated; keep either this one or the one at %s", first)
		}
		places[name.Text] = name.Place
		value, err := r.convert(pair.Value, Join(key, name.Text))
		switch {
		case err != nil:
			return nil, err
		case pair.Key.IsMergeKey() && value.Kind == List:
			merged = value.Items
		case pair.Key.IsMergeKey():
			merged = []*Node{value}
		case value.Blank():
			n.Entries = append(n.Entries, Entry{name.Text, name.Place, &Node{Place: name.Place}})
		default:
			n.Entries = append(n.Entries, Entry{name.Text, name.Place, value})
		}
	}
	for _, m := range merged {
		if m.Kind != Map {
			return nil, m.Errorf(Join(key, "<<"), "only keys and values can be merged, but found %s", m.Describe())
		}
		for _, e := range m.Entries {
			if _, given := places[e.Key]; !given {
				places[e.Key] = e.Place
				n.Entries = append(n.Entries, e)
			}
		}
	}
	return n, nil
}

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

// cutNumber returns the first half of a number that a comma seems to have cut in two, or nil. In a
// sweep, one sign is that other commas on the line have a space after them, as in [0,8, 1,2]. In a
// sweep or the seeds, another is a group of thousands that begins with 0, as in [1,000].
func cutNumber(list *ast.SequenceNode, key string) *token.Token {
	const digits = "0123456789"
	sweep := strings.HasPrefix(key, "sweep")
	if !sweep && key != "seeds" {
		return nil
	}
	var tight *token.Token
	spaced := false
	for i := 1; i < len(list.Values); i++ {
		a, b := list.Values[i-1].GetToken(), list.Values[i].GetToken()
		switch {
		case a.Position.Line != b.Position.Line:
		case b.Position.Column > a.Position.Column+len(a.Value)+1:
			spaced = true
		case strings.Trim(a.Value, digits) != "" || strings.IndexAny(b.Value, digits) != 0:
		case !strings.HasPrefix(a.Value, "0") && zeroThousands().MatchString(b.Value):
			return a
		case tight == nil:
			tight = a
		}
	}
	if !spaced || !sweep {
		return nil
	}
	return tight
}

var zeroThousands = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^0\d\d(\D|$)`) })
