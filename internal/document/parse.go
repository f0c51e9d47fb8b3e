package document

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"
	"golang.org/x/text/unicode/norm"

	"alea/internal/charset"
)

// Limits on a document, far above real use.
const (
	MaxSize   = 16 << 20
	maxDepth  = 64
	maxValues = 1_000_000 // with every alias expanded
)

// Parse reads a document. Messages call it file.
func Parse(file string, data []byte) (*Node, error) {
	root := &Node{report: &report{file: file}, at: position{1, 1}}
	if body := root.parse(data); body != nil {
		(&builder{anchors: map[string]ast.Node{}}).fill(root, body, 0)
	}
	return root, root.Err()
}

func (n *Node) parse(data []byte) ast.Node {
	if len(data) > MaxSize {
		n.Errorf("the file is larger than the limit of %d MiB", MaxSize>>20)
		return nil
	}
	decoded, guessed, err := charset.Decode(data)
	if err != nil {
		n.Errorf("%v", err)
		return nil
	}
	if guessed {
		n.Warnf("the file is not in UTF-8, and was read as Windows-1252")
	}
	text := string(decoded)
	if at, found := tooDeep(text); found {
		n.fail(at, "the file is nested deeper than the limit of %d levels", []any{maxDepth})
		return nil
	}
	file, err := parseYAML(text)
	if err != nil {
		at, message := explain(err, text)
		n.fail(at, "%s", []any{message})
		return nil
	}
	var body ast.Node
	for _, doc := range file.Docs {
		switch {
		case doc.Body == nil || doc.Body.Type() == ast.DirectiveType || doc.Body.Type() == ast.CommentType:
		case body != nil:
			n.fail(positionOf(doc.Body.GetToken()), "the file holds a second YAML document; remove the line ---", nil)
		default:
			body = doc.Body
		}
	}
	return body
}

// tooDeep looks for deep nesting before the parser spends quadratic time on it.
func tooDeep(text string) (position, bool) {
	brackets, dashes := 0, 0
	for _, t := range lexer.Tokenize(text) {
		switch t.Type {
		case token.SequenceStartType, token.MappingStartType:
			brackets++
		case token.SequenceEndType, token.MappingEndType:
			brackets--
		case token.SequenceEntryType, token.MappingKeyType:
			if dashes++; t.Prev == nil || t.Prev.Position.Line != t.Position.Line {
				dashes = 1
			}
		}
		if max(brackets, dashes) > maxDepth {
			return positionOf(t), true
		}
	}
	return position{}, false
}

func parseYAML(text string) (file *ast.File, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the YAML parser gave up: %v", cause)
		}
	}()
	return parser.ParseBytes([]byte(text), 0, parser.AllowDuplicateMapKey())
}

// explain places a syntax error, and adds the likely cause.
func explain(err error, text string) (position, string) {
	var syntax yaml.Error
	if !errors.As(err, &syntax) || syntax.GetToken() == nil {
		return position{1, 1}, err.Error()
	}
	at, message := positionOf(syntax.GetToken()), "invalid YAML: "+syntax.GetMessage()
	lines := strings.Split(text, "\n")
	line := lines[min(at.line, len(lines))-1]
	switch {
	case strings.HasPrefix(strings.TrimLeft(line, " "), "\t"):
		message += "; indent with spaces, not tabs"
	case strings.Contains(line, "{{"), strings.Contains(line, "formula") && strings.ContainsAny(line, "?["), strings.Count(line, ": ") > 1 && !strings.Contains(line, "{"):
		message += `; put quotes around text that holds ": ", brackets or braces`
	case strings.Contains(line, `"`) && strings.Contains(line, `\`):
		message += "; put text with backslashes in single quotes"
	}
	return at, message
}

func positionOf(t *token.Token) position {
	return position{max(t.Position.Line, 1), max(t.Position.Column, 1)}
}

// A builder copies the parser's tree, expanding aliases and merges.
type builder struct {
	anchors map[string]ast.Node
	values  int
}

func (b *builder) fill(n *Node, source ast.Node, depth int) {
	if b.values++; b.values > maxValues {
		if b.values == maxValues+1 {
			n.Errorf("with its aliases expanded, the file has more than the limit of %d values", maxValues)
		}
		return
	}
	if depth > maxDepth {
		n.Errorf("the file is nested deeper than the limit of %d levels, or an alias refers to itself", maxDepth)
		b.values = maxValues + 1
		return
	}
	switch source := source.(type) {
	case nil, *ast.NullNode:
	case *ast.TagNode:
		b.fill(n, source.Value, depth)
	case *ast.MappingKeyNode:
		b.fill(n, source.Value, depth)
	case *ast.AnchorNode:
		b.anchors[source.Name.GetToken().Value] = source.Value
		b.fill(n, source.Value, depth)
	case *ast.AliasNode:
		name := source.Value.GetToken().Value
		if b.anchors[name] == nil {
			n.Errorf("there is no anchor &%s above; quote text that begins with *", name)
		}
		b.fill(n, b.anchors[name], depth+1)
	case *ast.SequenceNode:
		n.kind = list
		for _, value := range source.Values {
			n.items = append(n.items, b.child(n, n.key, n.at, value, depth))
		}
	case *ast.MappingNode:
		n.flow = source.IsFlowStyle
		b.fillMapping(n, source.Values, depth)
	case *ast.MappingValueNode:
		b.fillMapping(n, []*ast.MappingValueNode{source}, depth)
	case *ast.LiteralNode:
		n.kind, n.text, n.quoted = scalar, source.Value.Value, true
	default:
		t := source.GetToken()
		n.kind, n.text, n.quoted = scalar, t.Value, t.Type == token.SingleQuoteType || t.Type == token.DoubleQuoteType
		if t.Type == token.StringType && strings.Contains(t.Origin, "\t") {
			// The parser drops the tabs inside a plain scalar, which joins its words.
			n.text = lineBreak.ReplaceAllString(strings.TrimSpace(t.Origin), " ")
		}
	}
}

var lineBreak = regexp.MustCompile(`\s*\n\s*`)

// child builds a value under parent. A block of keys is placed at its own key,
// which is where a reader looks for it.
func (b *builder) child(parent *Node, key string, keyAt position, source ast.Node, depth int) *Node {
	child := &Node{report: parent.report, parent: parent, key: key, keyAt: keyAt, at: keyAt}
	if source != nil && source.Type() != ast.NullType {
		if block, ok := source.(*ast.MappingNode); !ok || block.IsFlowStyle || parent.kind == list {
			child.at = positionOf(source.GetToken())
		}
	}
	b.fill(child, source, depth+1)
	return child
}

func (b *builder) fillMapping(n *Node, pairs []*ast.MappingValueNode, depth int) {
	n.kind = mapping
	written := map[string]*Node{}
	var merged []*Node
	for _, pair := range pairs {
		keyAt := positionOf(pair.Key.GetToken())
		if pair.Key.IsMergeKey() {
			sources := b.child(n, "<<", keyAt, pair.Value, depth)
			if !sources.IsList() {
				merged = append(merged, sources.Entries()...)
				continue
			}
			for _, source := range sources.items {
				merged = append(merged, source.Entries()...)
			}
			continue
		}
		key := norm.NFC.String(b.child(n, "", keyAt, pair.Key, depth).text)
		if pair.Key.Type() == ast.NullType {
			key = pair.Key.GetToken().Value
		}
		entry := b.child(n, key, keyAt, pair.Value, depth)
		if first := written[key]; first != nil {
			entry.KeyErrorf("%q is given twice; the first is on line %d", key, first.keyAt.line)
		}
		checkCut(n, entry)
		written[key] = entry
		n.items = append(n.items, entry)
	}
	for _, entry := range merged {
		if written[entry.key] == nil {
			entry.parent, written[entry.key] = n, entry
			n.items = append(n.items, entry)
		}
	}
}

var digitsAfterComma = regexp.MustCompile(`^\d+([eE][-+]?\d+)?$`)

// checkCut catches a comma that was meant as part of a value, where YAML ends
// the value and takes the rest for a key.
func checkCut(parent, entry *Node) {
	if !parent.flow || entry.Present() || len(parent.items) == 0 {
		return
	}
	previous := parent.items[len(parent.items)-1]
	switch {
	case !previous.IsScalar() || previous.quoted:
	case strings.Count(previous.text, "(") > strings.Count(previous.text, ")"):
		previous.Errorf("a comma ends the value inside { }: put quotes around the whole %s", previous.key)
	case digitsAfterComma.MatchString(entry.key):
		previous.Errorf("%s: a comma ends the value inside { }: write %s.%s with a decimal point, not %[2]s,%[3]s",
			previous.key, previous.text, entry.key)
	}
}
