package document

import (
	"iter"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/token"
)

// A run is consecutive numbers of a list, as a span of the text. The lexer and
// the parser take a kilobyte for each item, so they are shown a marker in its place.
type run struct {
	start, end int
	at         position
}

const runMarker = "__run"

// tokenize gives the tokens of text, with markers for its long runs.
func (p *pieces) tokenize(text string) token.Tokens {
	p.text = text
	var runs []run
	if !strings.Contains(text, runMarker) {
		runs = findRuns(text, p.size)
	}
	// What looked like a run may be inside a string or a comment, and is then put back.
	for range 2 {
		tokens := lexer.Tokenize(mask(text, runs))
		listed := p.claim(tokens, runs)
		if len(listed) == len(runs) {
			return tokens
		}
		runs = listed
	}
	clear(p.runs)
	return lexer.Tokenize(text)
}

// findRuns finds at least least numbers that each stand between two commas, or
// between two dashes of the same indentation.
func findRuns(text string, least int) []run {
	var runs []run
	lineStart, at, placed := 0, position{1, 1}, 0
	for i := 0; i < len(text); i++ {
		var next func(rest string) (string, bool) // passes a separator
		first := i + 1
		switch {
		case text[i] == '\n':
			lineStart = i + 1
			continue
		case text[i] == ',':
			first = len(text) - len(strings.TrimLeft(text[first:], " \n"))
			next = func(rest string) (string, bool) {
				rest, found := strings.CutPrefix(rest, ",")
				return strings.TrimLeft(rest, " \n"), found
			}
		case strings.HasPrefix(text[i:], "- ") && i-lineStart < 4*maxDepth:
			first++
			separator := "\n" + strings.Repeat(" ", i-lineStart) + "- "
			next = func(rest string) (string, bool) { return strings.CutPrefix(rest, separator) }
		default:
			continue
		}
		count, end := 0, first
		for rest := text[first:]; ; count++ {
			length := numberLength(rest)
			after, separated := next(rest[length:])
			if length == 0 || !separated {
				break
			}
			end, rest = len(text)-len(rest)+length, after
		}
		if count >= least {
			at, placed = at.after(text[placed:first]), first
			runs, i = append(runs, run{first, end, at}), end-1
		}
	}
	return runs
}

// numberLength measures a word that begins like a number, and that YAML reads as it is written.
func numberLength(text string) int {
	if digits := strings.TrimPrefix(text, "-"); digits == "" || digits[0] < '0' || digits[0] > '9' {
		return 0
	}
	return len(text) - len(strings.TrimLeft(text, "0123456789.eE+-"))
}

// mask puts a marker for each run, and keeps the line and column of what follows.
func mask(text string, runs []run) string {
	var masked strings.Builder
	from := 0
	for i, r := range runs {
		span, marker := text[r.start:r.end], runMarker+strconv.Itoa(i)
		padding := len(span) - len(marker)
		if last := strings.LastIndexByte(span, '\n'); last >= 0 {
			padding = len(span) - last - 1
		}
		masked.WriteString(text[from:r.start] + marker + strings.Repeat("\n", strings.Count(span, "\n")) + strings.Repeat(" ", max(padding, 0)))
		from = r.end
	}
	return masked.String() + text[from:]
}

// claim notes the runs whose markers became items of lists, and returns them.
func (p *pieces) claim(tokens token.Tokens, runs []run) []run {
	var listed []run
	var open []token.Type
	clear(p.runs)
	for _, t := range tokens {
		switch t.Type {
		case token.SequenceStartType, token.MappingStartType:
			open = append(open, t.Type)
		case token.SequenceEndType, token.MappingEndType:
			open = open[:max(len(open)-1, 0)]
		case token.StringType:
			number, marked := strings.CutPrefix(t.Value, runMarker)
			i, err := strconv.Atoi(number)
			if !marked || err != nil || i < 0 || i >= len(runs) || t.PreviousType() != t.NextType() {
				continue
			}
			if len(open) == 0 && t.NextType() == token.SequenceEntryType ||
				len(open) > 0 && open[len(open)-1] == token.SequenceStartType && t.NextType() == token.CollectEntryType {
				listed, p.runs[t] = append(listed, runs[i]), runs[i]
			}
		}
	}
	return listed
}

// numbers yields the items of a run, with their places.
func (p *pieces) numbers(r run) iter.Seq2[string, position] {
	return func(yield func(string, position) bool) {
		for rest, at := p.text[r.start:r.end], r.at; rest != ""; {
			length := numberLength(rest)
			if length > 0 && !yield(rest[:length], at) {
				return
			}
			length = max(length, 1)
			rest, at = rest[length:], at.after(rest[:length])
		}
	}
}

func (at position) after(text string) position {
	if last := strings.LastIndexByte(text, '\n'); last >= 0 {
		at, text = position{at.line + strings.Count(text, "\n"), 1}, text[last+1:]
	}
	return position{at.line, at.column + utf8.RuneCountInString(text)}
}
