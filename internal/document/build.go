package document

import (
	"regexp"
	"strings"

	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/token"
	"golang.org/x/text/unicode/norm"
)

// A builder copies the parser's tree, expanding aliases and merges.
type builder struct {
	anchors map[string]ast.Node
	pieces  *pieces
	values  int
	slips   int // the errors that leave the rest of the tree sound
}

// count adds a value, and reports whether there is room for it.
func (b *builder) count(n *Node) bool {
	if b.values++; b.values == maxValues+1 {
		n.Errorf("with its aliases expanded, the file has more than the limit of %d values", maxValues)
	}
	return b.values <= maxValues
}

func (b *builder) fill(n *Node, source ast.Node, depth int) {
	if !b.count(n) {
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
		b.fillList(n, source.Values, depth)
	case *ast.MappingNode:
		n.flow = source.IsFlowStyle
		b.fillMapping(n, source.Values, depth)
	case *ast.MappingValueNode:
		b.fillMapping(n, []*ast.MappingValueNode{source}, depth)
	case *ast.LiteralNode:
		n.kind, n.text, n.quoted = scalar, source.Value.Value, true
	default:
		n.setScalar(source.GetToken())
	}
}

func (n *Node) setScalar(t *token.Token) {
	n.kind, n.text, n.quoted = scalar, t.Value, t.Type == token.SingleQuoteType || t.Type == token.DoubleQuoteType
	if t.Type == token.StringType && strings.Contains(t.Origin, "\t") {
		// The parser drops the tabs inside a plain scalar, which joins its words.
		n.text = lineBreak.ReplaceAllString(strings.TrimSpace(t.Origin), " ")
	}
}

func (b *builder) fillList(n *Node, values []ast.Node, depth int) {
	n.kind = list
	for _, value := range values {
		var r run
		if value != nil {
			r = b.pieces.runs[value.GetToken()]
		}
		if r.end == 0 {
			n.items = append(n.items, b.child(n, n.key, n.at, value, depth))
		}
		for text, at := range b.pieces.numbers(r) {
			item := &Node{report: n.report, parent: n, key: n.key, keyAt: n.at, at: at, kind: scalar, text: text}
			if !b.count(item) {
				return
			}
			n.items = append(n.items, item)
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
	for _, pair := range b.pieces.whole(pairs) {
		if b.values > maxValues {
			return
		}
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
		before := len(n.report.errors)
		first, cut := written[key], isCut(n, entry)
		if first != nil && !cut {
			entry.KeyErrorf("%q is given twice; the first is on line %d", key, first.keyAt.line)
		}
		if b.slips += len(n.report.errors) - before; first != nil || cut {
			continue
		}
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

// isCut catches a comma that was meant as part of a value, where YAML ends
// the value and takes the rest for a key.
func isCut(parent, entry *Node) bool {
	if !parent.flow || entry.Present() || len(parent.items) == 0 {
		return false
	}
	previous := parent.items[len(parent.items)-1]
	switch {
	case !previous.IsScalar() || previous.quoted:
		return false
	case strings.Count(previous.text, "(") > strings.Count(previous.text, ")"):
		previous.Errorf("a comma ends the value inside { }: put quotes around the whole %s", previous.key)
	case digitsAfterComma.MatchString(entry.key):
		previous.Errorf("%s: a comma ends the value inside { }: write %s.%s with a decimal point, not %[2]s,%[3]s",
			previous.key, previous.text, entry.key)
	default:
		return false
	}
	return true
}
