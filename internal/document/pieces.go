package document

import (
	"fmt"
	"slices"

	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"
)

// pieces keeps the YAML parser from large inputs. It takes quadratic time on a
// block of keys, so it gets such a block a piece at a time.
type pieces struct {
	size int // the keys in a piece, and the least numbers in a run
	text string
	// Both are by the token that stands in for them.
	pairs map[*token.Token][]*ast.MappingValueNode
	runs  map[*token.Token]run
}

func newPieces() *pieces {
	return &pieces{size: 64, pairs: map[*token.Token][]*ast.MappingValueNode{}, runs: map[*token.Token]run{}}
}

func (p *pieces) parse(tokens token.Tokens) (*ast.File, error) {
	if tokens.InvalidToken() == nil {
		tokens = slices.DeleteFunc(tokens, func(t *token.Token) bool { return t.Type == token.CommentType })
		tokens = p.takePairs(tokens)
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
