package simulator

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
	"unicode/utf8"

	"alea/internal/charset"
)

// A long text is searched from its end, in windows that overlap.
const (
	lineWindow, lineOverlap = 256 << 10, 64 << 10
	// For a pattern that can run over any number of lines.
	spanWindow, spanOverlap = 8 << 20, 4 << 20
	// A group this near to the cut edge of a window is left to the next window.
	margin = 1 << 10
)

// A search finds the last match of a pattern in a text of any size.
type search struct {
	pattern         *regexp.Regexp
	required        []literal
	window, overlap int64
	atStart, atEnd  bool // the pattern has \A, or \z
}

// A literal is text that every match holds. Looking for it is far quicker than
// running the pattern.
type literal struct {
	text    []byte
	anyCase bool // the text is then in lower case
}

func newSearch(pattern string) (*search, error) {
	tree, err := syntax.Parse(pattern, syntax.Perl&^syntax.OneLine)
	if err != nil {
		return nil, fmt.Errorf("%w (the syntax is RE2, without look-around or back-references)", err)
	}
	compiled, err := regexp.Compile("(?m)" + pattern)
	if err != nil {
		return nil, err
	}
	s := &search{pattern: compiled, required: requiredLiterals(tree), window: lineWindow, overlap: lineOverlap}
	if holds(tree, spansLines) {
		s.window, s.overlap = spanWindow, spanOverlap
	}
	s.atStart = holds(tree, func(node *syntax.Regexp) bool { return node.Op == syntax.OpBeginText })
	s.atEnd = holds(tree, func(node *syntax.Regexp) bool { return node.Op == syntax.OpEndText })
	return s, nil
}

func requiredLiterals(node *syntax.Regexp) []literal {
	var required []literal
	switch node.Op {
	case syntax.OpLiteral:
		text, anyCase := string(node.Rune), node.Flags&syntax.FoldCase != 0
		if anyCase {
			text = strings.ToLower(text)
		}
		// The replacement character matches any invalid byte, and case is simple only in ASCII.
		if !slices.Contains(node.Rune, utf8.RuneError) && (!anyCase || len(text) == len(node.Rune)) {
			required = append(required, literal{[]byte(text), anyCase})
		}
	case syntax.OpConcat, syntax.OpCapture, syntax.OpPlus:
		for _, part := range node.Sub {
			required = append(required, requiredLiterals(part)...)
		}
	}
	return required
}

func holds(node *syntax.Regexp, test func(*syntax.Regexp) bool) bool {
	return test(node) || slices.ContainsFunc(node.Sub, func(part *syntax.Regexp) bool { return holds(part, test) })
}

// spansLines reports whether node repeats something that takes both line ends and words.
func spansLines(node *syntax.Regexp) bool {
	takes := func(letter rune) bool {
		return holds(node, func(part *syntax.Regexp) bool {
			for i := 0; part.Op == syntax.OpCharClass && i < len(part.Rune); i += 2 {
				if part.Rune[i] <= letter && letter <= part.Rune[i+1] {
					return true
				}
			}
			return part.Op == syntax.OpAnyChar || part.Op == syntax.OpAnyCharNotNL && letter != '\n' ||
				part.Op == syntax.OpLiteral && slices.Contains(part.Rune, letter)
		})
	}
	repeats := node.Op == syntax.OpStar || node.Op == syntax.OpPlus || node.Op == syntax.OpRepeat
	return repeats && takes('\n') && takes('x')
}

// last returns nil if nothing matches.
func (s *search) last(ctx context.Context, source *io.SectionReader) (*match, error) {
	source, err := narrowed(source)
	if err != nil {
		return nil, err
	}
	size := source.Size()
	buffer := make([]byte, min(size, s.window))
	end := size
	if s.atStart {
		end = min(size, s.window)
	}
	for {
		start := max(0, end-s.window)
		window := buffer[:end-start]
		if _, err := io.ReadFull(io.NewSectionReader(source, start, end-start), window); err != nil {
			return nil, err
		}
		text := uncoloured(charset.LineFeeds(window))
		if found := s.lastIn(text, start > 0, end < size); found != nil || start == 0 || s.atEnd {
			return found, nil
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		end = start + s.overlap
	}
}

func (s *search) lastIn(text []byte, cutStart, cutEnd bool) *match {
	for _, needed := range s.required {
		within := text
		if needed.anyCase {
			within = bytes.ToLower(text)
		}
		if !bytes.Contains(within, needed.text) {
			return nil
		}
	}
	for _, places := range slices.Backward(s.pattern.FindAllSubmatchIndex(text, -1)) {
		// The first group that took part; an empty one if none did.
		found := &match{text: text, start: places[1], end: places[1]}
		for i := 2; i < len(places); i += 2 {
			if places[i] >= 0 {
				found.start, found.end, found.open = places[i], places[i+1], places[i+1] == places[1]
				break
			}
		}
		if (!cutStart || found.start >= margin) && (!cutEnd || found.start < len(text)-margin) {
			return found
		}
	}
	return nil
}

// narrowed gives source without its byte-order mark, and in UTF-8 if the mark
// was that of a wider encoding.
func narrowed(source *io.SectionReader) (*io.SectionReader, error) {
	const utf8Mark = "\uFEFF"
	var head [len(utf8Mark)]byte
	n, _ := source.ReadAt(head[:], 0) // a fault will show when the text is read
	switch start := string(head[:n]); {
	case start == utf8Mark:
		return io.NewSectionReader(source, int64(n), source.Size()-int64(n)), nil
	case !strings.HasPrefix(start, "\xff\xfe") && !strings.HasPrefix(start, "\xfe\xff"):
		return source, nil
	}
	data, err := readWhole(source)
	if err != nil {
		return nil, err
	}
	text, _, err := charset.Decode(data)
	return io.NewSectionReader(bytes.NewReader(text), 0, int64(len(text))), err
}
