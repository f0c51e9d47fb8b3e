// Package formula parses and evaluates the formulas of campaign files and
// templates.
//
// It has its own grammar because general expression languages reserve words
// that are good input names (in, not, max), divide integers as integers, and
// evaluate one point at a time.
package formula

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

const (
	maxDepth  = 200
	maxTokens = 100_000
)

// Formula is a parsed formula whose names are not yet bound to values.
type Formula struct {
	root   *node
	tokens []token
	names  []string
}

type node struct {
	op    string // an operator, a function, opNumber or opName
	value float64
	name  string
	index int // of a vector's component; -1 for none
	args  []*node
}

const (
	opNumber = "number"
	opName   = "name"
	opNegate = "negate"
	opChoose = "?"
)

type token struct {
	text   string
	offset int
}

const namePattern = `[\pL_][\pL\pM\pN_]*`

var (
	wholeName = regexp.MustCompile(`^` + namePattern + `$`)
	nextToken = regexp.MustCompile(`^(?:(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|` + namePattern + `|\*\*|&&|\|\||[<>=!]=|(?s:.))`)
)

// IsName reports whether a formula can refer to name.
func IsName(name string) bool { return wholeName.MatchString(name) }

// precedence ranks the binary operators that group from the left.
var precedence = map[string]int{
	"||": 1, "&&": 2,
	"<": comparison, "<=": comparison, ">": comparison, ">=": comparison, "==": comparison, "!=": comparison,
	"+": 4, "-": 4, "*": 5, "/": 5,
}

const comparison = 3

// Parse reads a formula.
func Parse(text string) (*Formula, error) {
	text = norm.NFC.String(text) // an accented name may be typed in two ways
	p := parser{text: text}
	for rest := text; ; {
		if rest = strings.TrimLeftFunc(rest, unicode.IsSpace); rest == "" {
			break
		}
		if len(p.tokens) == maxTokens {
			return nil, fmt.Errorf("the formula has more than %d terms", maxTokens)
		}
		word := nextToken.FindString(rest)
		p.tokens = append(p.tokens, token{word, len(text) - len(rest)})
		rest = rest[len(word):]
	}
	root := p.choice()
	if p.peek() != "" {
		p.expected("an operator")
	}
	if p.err != nil {
		return nil, p.err
	}
	return &Formula{root, p.tokens, p.names}, nil
}

// Names lists the names that the formula uses, in order of appearance. It
// includes pi, which an input of that name would hide.
func (f *Formula) Names() []string { return f.names }

// String gives the formula without its spaces, so that two spellings compare equal.
func (f *Formula) String() string {
	var text strings.Builder
	for _, t := range f.tokens {
		text.WriteString(t.text)
	}
	return text.String()
}

// A parser keeps its first error, after which it sees no more tokens.
type parser struct {
	text   string
	tokens []token
	next   int
	depth  int
	names  []string
	err    error
}

func (p *parser) peek() string {
	if p.err != nil || p.next == len(p.tokens) {
		return ""
	}
	return p.tokens[p.next].text
}

func (p *parser) accept(text string) bool {
	found := p.peek() == text
	if found {
		p.next++
	}
	return found
}

func (p *parser) require(text string) {
	if !p.accept(text) {
		p.expected(strconv.Quote(text))
	}
}

func (p *parser) fail(format string, args ...any) {
	if p.err == nil {
		p.err = fmt.Errorf(format, args...)
	}
}

func (p *parser) expected(what string) {
	if p.next == len(p.tokens) {
		p.fail("expected %s at the end of the formula", what)
		return
	}
	p.fail("expected %s at %.20q", what, p.text[p.tokens[p.next].offset:])
}

// descend guards the recursion; the caller defers what it returns.
func (p *parser) descend() func() {
	if p.depth++; p.depth > 2*maxDepth {
		p.fail("the formula is nested more than %d deep", maxDepth)
	}
	return func() { p.depth-- }
}

func (p *parser) choice() *node {
	defer p.descend()()
	condition := p.binary(1)
	if !p.accept("?") {
		return condition
	}
	yes := p.choice()
	p.require(":")
	return &node{op: opChoose, args: []*node{condition, yes, p.choice()}}
}

func (p *parser) binary(least int) *node {
	left := p.signed()
	for op := p.peek(); precedence[op] >= least; op = p.peek() {
		p.next++
		left = &node{op: op, args: []*node{left, p.binary(precedence[op] + 1)}}
		if precedence[op] == comparison && precedence[p.peek()] == comparison {
			p.fail("comparisons do not chain: write a < b && b < c")
		}
	}
	return left
}

// signed binds a power tighter than a sign, so that -x^2 is -(x^2).
func (p *parser) signed() *node {
	defer p.descend()()
	if p.accept("-") {
		return &node{op: opNegate, args: []*node{p.signed()}}
	}
	if p.accept("+") {
		return p.signed()
	}
	base := p.operand()
	if p.accept("^") || p.accept("**") {
		return &node{op: "^", args: []*node{base, p.signed()}}
	}
	return base
}

func (p *parser) operand() *node {
	word := p.peek()
	if IsName(word) {
		p.next++
		if p.accept("(") {
			return p.call(word)
		}
		return p.reference(word)
	}
	if p.accept("(") {
		inner := p.choice()
		p.require(")")
		return inner
	}
	value, err := strconv.ParseFloat(word, 64)
	if err != nil {
		p.expected("a number, a name or \"(\"")
		return nil
	}
	p.next++
	return &node{op: opNumber, value: value}
}

func (p *parser) reference(name string) *node {
	if !slices.Contains(p.names, name) {
		p.names = append(p.names, name)
	}
	reference := &node{op: opName, name: name, index: -1}
	if p.accept("[") {
		index, err := strconv.Atoi(p.peek())
		if err != nil {
			p.expected("a component's number")
			return nil
		}
		p.next++
		reference.index = index
		p.require("]")
	}
	return reference
}

func (p *parser) call(function string) *node {
	want, known := arity(function)
	if !known {
		p.fail("unknown function %q; there are %s", function, strings.Join(functionNames(), " "))
	}
	call := &node{op: function, args: []*node{p.choice()}}
	for p.accept(",") {
		call.args = append(call.args, p.choice())
	}
	p.require(")")
	if want != anyArity && len(call.args) != want {
		p.fail("%s takes %d argument(s), got %d", function, want, len(call.args))
	}
	return call
}
