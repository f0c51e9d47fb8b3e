// Package template fills the placeholders of input decks and commands. Every
// byte outside a placeholder is kept as it is.
package template

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"alea/internal/charset"
	"alea/internal/formula"
)

// Error is a fault at a place in a template. Lines and columns count from 1.
type Error struct {
	Line, Column int
	Message      string
	// Name is set if the fault is a name that no input has.
	Name string
}

func (e *Error) Error() string { return fmt.Sprintf("%d:%d: %s", e.Line, e.Column, e.Message) }

// Field is one placeholder.
type Field struct {
	Text         string // the formula as written, without braces and format
	Formula      *formula.Formula
	Format       string // empty if it has none of its own
	Line, Column int
}

func (f Field) errorf(format string, args ...any) *Error {
	return &Error{Line: f.Line, Column: f.Column, Message: fmt.Sprintf(format, args...)}
}

// Template is a text with placeholders.
type Template struct {
	literals [][]byte // before each field, and after the last
	fields   []Field
}

// Fields lists the placeholders in order.
func (t *Template) Fields() []Field { return t.fields }

const escapeHint = `for two literal braces, write {{"{{"}}`

var (
	opening = []byte("{{")
	closing = []byte("}}")
	escape  = regexp.MustCompile(`^\{\{ *(?:"\{\{"|'\{\{') *\}\}`)
)

// Parse finds the placeholders of text. Its errors are of type *Error.
func Parse(text []byte) (*Template, error) {
	if isWide(text) {
		return nil, &Error{Line: 1, Column: 1, Message: "the template is in UTF-16 or UTF-32; save it as UTF-8"}
	}
	t := new(Template)
	var literal []byte
	place := cursor{text: text, line: 1, column: 1}
	for offset := 0; ; {
		before, _, found := bytes.Cut(text[offset:], opening)
		literal = append(literal, before...)
		if !found {
			t.literals = append(t.literals, literal)
			return t, nil
		}
		offset += len(before)
		rest := text[offset:]
		if escaped := escape.Find(rest); escaped != nil {
			literal = append(literal, opening...)
			offset += len(escaped)
			continue
		}
		if bytes.HasPrefix(rest[1:], opening) { // {{{x}}} is a placeholder between braces
			literal = append(literal, '{')
			offset++
			continue
		}
		place.advance(offset)
		field := Field{Line: place.line, Column: place.column}
		inside, _, closed := bytes.Cut(rest[len(opening):], closing)
		if !closed || bytes.ContainsAny(inside, "\r\n") {
			return nil, field.errorf("{{ is not closed by }} on its line; %s", escapeHint)
		}
		if err := field.parse(inside); err != nil {
			return nil, err
		}
		t.literals, t.fields, literal = append(t.literals, literal), append(t.fields, field), nil
		offset += len(opening) + len(inside) + len(closing)
	}
}

func isWide(text []byte) bool {
	for _, mark := range []string{"\xff\xfe", "\xfe\xff", "\x00\x00\xfe\xff"} {
		if bytes.HasPrefix(text, []byte(mark)) {
			return true
		}
	}
	return bytes.Contains(text, []byte("{\x00{\x00"))
}

func (f *Field) parse(inside []byte) error {
	// A deck in a legacy code page spells its names in that code page.
	if decoded, _, err := charset.Decode(inside); err == nil {
		inside = decoded
	}
	f.Text = strings.TrimSpace(string(inside))
	// The colon of a ? b : c is the only one that a formula holds.
	if strings.Count(f.Text, ":") > strings.Count(f.Text, "?") {
		colon := strings.LastIndexByte(f.Text, ':')
		f.Text, f.Format = strings.TrimSpace(f.Text[:colon]), strings.TrimSpace(f.Text[colon+1:])
		if err := CheckFormat(f.Format); err != nil {
			return f.errorf("in %.60q: %v; %s", "{{"+string(inside)+"}}", err, escapeHint)
		}
	}
	var err error
	if f.Formula, err = formula.Parse(f.Text); err != nil {
		return f.errorf("in %.60q: %v; %s", "{{"+string(inside)+"}}", err, escapeHint)
	}
	return nil
}

// A cursor counts lines and characters as an editor does.
type cursor struct {
	text                 []byte
	offset, line, column int
}

func (c *cursor) advance(to int) {
	for c.offset < to {
		letter, size := utf8.DecodeRune(c.text[c.offset:])
		c.offset += size
		switch {
		case letter == '\n', letter == '\r' && c.text[c.offset] != '\n':
			c.line, c.column = c.line+1, 1
		case letter != '\uFEFF':
			c.column++
		}
	}
}
