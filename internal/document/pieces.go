package document

import (
	"fmt"
	"slices"

	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"
)

// pieces keeps the YAML parser from large inputs. It takes quadratic time on a
// block of keys, so it gets such a block a piece at a time; and a kilobyte for
// each item of a list, so it never sees most plain items.
type pieces struct {
	size int // the keys in a piece
	// pairs has the pieces, by the key that stands in for each.
	pairs map[*token.Token][]*ast.MappingValueNode
	// items has the scalars that were taken out of lists, by the item before them.
	items map[*token.Token][]*token.Token
}

func newPieces() *pieces {
	return &pieces{256, map[*token.Token][]*ast.MappingValueNode{}, map[*token.Token][]*token.Token{}}
}

func (p *pieces) parse(tokens token.Tokens) (*ast.File, error) {
	if tokens.InvalidToken() == nil {
		tokens = slices.DeleteFunc(tokens, func(t *token.Token) bool { return t.Type == token.CommentType })
		tokens = p.takePairs(p.takeItems(tokens))
	}
	return parseTokens(tokens)
}

func parseTokens(tokens token.Tokens) (file *ast.File, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the YAML parser gave up: %v", cause)
		}
	}()
	return parser.Parse(tokens, 0, parser.AllowDuplicateMapKey())
}

func isPlain(t *token.Token) bool {
	switch t.Type {
	case token.StringType, token.SingleQuoteType, token.DoubleQuoteType, token.BoolType, token.FloatType, token.IntegerType:
		return true
	}
	return false
}

// takeItems takes each plain item that follows another, and is not the last, out of its list.
func (p *pieces) takeItems(tokens token.Tokens) token.Tokens {
	kept := tokens[:0]
	var open []token.Type
	for i := 0; i < len(tokens); i++ {
		t := tokens[i]
		switch t.Type {
		case token.SequenceStartType, token.MappingStartType:
			open = append(open, t.Type)
		case token.SequenceEndType, token.MappingEndType:
			open = open[:max(len(open)-1, 0)]
		}
		if kept = append(kept, t); len(kept) < 2 || !isPlain(t) {
			continue
		}
		before := kept[len(kept)-2]
		separates := func(next *token.Token) bool {
			if len(open) == 0 {
				return before.Type == token.SequenceEntryType && next.Type == before.Type && next.Position.Column == before.Position.Column
			}
			return open[len(open)-1] == token.SequenceStartType && next.Type == token.CollectEntryType &&
				(before.Type == token.CollectEntryType || before.Type == token.SequenceStartType)
		}
		var taken []*token.Token
		for ; i+3 < len(tokens) && separates(tokens[i+1]) && isPlain(tokens[i+2]) && separates(tokens[i+3]); i += 2 {
			if len(open) == 0 && tokens[i+1].Position.Line != tokens[i+2].Position.Line {
				break
			}
			taken = append(taken, tokens[i+2])
		}
		if taken != nil {
			p.items[t] = taken
		}
	}
	return kept
}

// A block is consecutive keys of one mapping, which begin at some index of the tokens.
type block struct{ column, start, keys int }

// takePairs parses each full piece of a block of keys, and leaves one pair in its place.
func (p *pieces) takePairs(tokens token.Tokens) token.Tokens {
	kept := make(token.Tokens, 0, len(tokens))
	var blocks []block
	brackets := 0
	for i, t := range tokens {
		isKey := isPlain(t) && i+1 < len(tokens) && tokens[i+1].Type == token.MappingValueType
		if brackets == 0 && (isKey || t.Type == token.SequenceEntryType) {
			for len(blocks) > 0 && blocks[len(blocks)-1].column > t.Position.Column {
				blocks = blocks[:len(blocks)-1]
			}
		}
		switch top := len(blocks) - 1; {
		case t.Type == token.SequenceStartType || t.Type == token.MappingStartType:
			brackets++
		case t.Type == token.SequenceEndType || t.Type == token.MappingEndType:
			brackets--
		case brackets != 0 || !isKey:
		case i > 0 && tokens[i-1].Type != token.SequenceEntryType && tokens[i-1].Position.Line == t.Position.Line:
			blocks = nil // the key has an anchor or a tag
		case top < 0 || blocks[top].column < t.Position.Column:
			blocks = append(blocks, block{t.Position.Column, len(kept), 1})
		case blocks[top].keys < p.size:
			blocks[top].keys++
		default:
			kept = p.fold(kept, blocks[top].start)
			blocks[top] = block{t.Position.Column, len(kept), 1}
		}
		kept = append(kept, t)
	}
	return kept
}

// fold replaces the tokens from start, if on their own they are a block of keys.
// If not, parsing the whole will tell what they are.
func (p *pieces) fold(tokens token.Tokens, start int) token.Tokens {
	file, err := parseTokens(tokens[start:])
	if err != nil || len(file.Docs) != 1 {
		return tokens
	}
	mapping, is := file.Docs[0].Body.(*ast.MappingNode)
	if !is {
		return tokens
	}
	key, colon := *tokens[start], tokens[start+1]
	value := *colon.Position
	value.Column++
	p.pairs[&key] = mapping.Values
	return append(tokens[:start], &key, colon, token.String("piece", "piece", &value))
}

// whole puts the pieces back among a mapping's pairs.
func (p *pieces) whole(pairs []*ast.MappingValueNode) []*ast.MappingValueNode {
	var all []*ast.MappingValueNode
	for _, pair := range pairs {
		if piece, found := p.pairs[pair.Key.GetToken()]; found {
			all = append(all, p.whole(piece)...)
		} else {
			all = append(all, pair)
		}
	}
	return all
}
