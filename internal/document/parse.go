package document

import (
	"errors"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/token"

	"alea/internal/charset"
)

// Limits on a document, far above real use.
const (
	MaxSize   = 32 << 20
	maxDepth  = 64
	maxValues = 2_000_000 // with every alias expanded
)

// Parse reads a document. Messages call it file. Its error is for a file that
// cannot be read at all; slips such as a key given twice wait for Err, with the rest.
func Parse(file string, data []byte) (*Node, error) {
	root := &Node{report: &report{file: file}, at: position{1, 1}}
	b := &builder{anchors: map[string]ast.Node{}, pieces: newPieces()}
	if body := root.parse(data, b.pieces); body != nil {
		b.fill(root, body, 0)
	}
	if len(root.report.errors) > b.slips {
		return root, root.Err()
	}
	return root, nil
}

func (n *Node) parse(data []byte, p *pieces) ast.Node {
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
	if max(strings.Count(text, ","), strings.Count(text, "\n")) > maxValues { // before their tokens fill the memory
		n.Errorf("the file has more than the limit of %d values or lines", maxValues)
		return nil
	}
	tokens := p.tokenize(text)
	if at, found := tooDeep(tokens); found {
		n.fail(at, "the file is nested deeper than the limit of %d levels", []any{maxDepth})
		return nil
	}
	file, err := p.parse(tokens)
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
func tooDeep(tokens token.Tokens) (position, bool) {
	brackets, dashes := 0, 0
	for _, t := range tokens {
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

// explain places a syntax error, and adds the likely cause.
func explain(err error, text string) (position, string) {
	var syntax yaml.Error
	if !errors.As(err, &syntax) || syntax.GetToken() == nil {
		return position{1, 1}, err.Error()
	}
	at, message := positionOf(syntax.GetToken()), "invalid YAML: "+syntax.GetMessage()
	if i := strings.Index(text, ":\u00a0"); i >= 0 {
		return position{1, 1}.after(text[:i+1]), message + "; a no-break space follows this colon: type a plain one"
	}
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
