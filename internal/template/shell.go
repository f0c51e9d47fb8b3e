package template

import (
	"bytes"
	"regexp"
	"strings"

	"alea/proto/workerv1"
)

// BindCommand is Bind for a command of sh: Fill then quotes each text input so
// that the shell takes it literally. Where no quoting is sure to do that, a
// label that needs some is refused.
func (t *Template) BindCommand(model *workerv1.Model) (*Bound, error) {
	bound, err := t.Bind(model)
	if err != nil {
		return nil, err
	}
	lexer := shellLexer{rest: string(bytes.Join(t.literals, []byte{hole}))}
	if strings.Count(lexer.rest, string(hole)) != len(t.fields) {
		return nil, &Error{Line: 1, Column: 1, Message: "the command holds a NUL character"}
	}
	lexer.commands(false)
	for i, field := range bound.fields {
		for j, label := range field.labels {
			quoted, possible := lexer.found[i].quote(label)
			if !possible {
				return nil, field.errorf("the value %q of input %s cannot be quoted at this place in the command; "+
					"begin the command with v={{%[2]s}}; and use \"$v\" here", label, field.Text)
			}
			field.labels[j] = quoted
		}
	}
	return bound, nil
}

// hole stands for a placeholder in the text that the lexer reads.
const hole byte = 0

// quoting is how the shell reads the text at some place.
type quoting int

const (
	unsure quoting = iota // as in `...`, ${...} and $((...))
	bare
	singleQuoted
	doubleQuoted
	hereDocument
	quotedHereDocument
)

var (
	plainLabel  = regexp.MustCompile(`^[\pL\pN_.+/,:@-]+$`)
	hereEscaper = strings.NewReplacer(`\`, `\\`, `$`, `\$`, "`", "\\`")
	hereStart   = regexp.MustCompile(`^<<(-?)[ \t]*([\w.-]+|'[\w. -]+'|"[\w. -]+"|\\[\w.-]+)(?:[\s;&|<>)]|$)`)
	caseKeyword = regexp.MustCompile(`^case\s`)
	// An expansion that holds no quotes and no other expansion.
	simpleExpansion = regexp.MustCompile("^(?:`[^`\\\\]*`|" + `\$\{[^{}'"\\` + "`" + `]*\}|\$\(\((?:[^()'"\\]|\([^()'"\\]*\))*\)\))`)
)

func (q quoting) quote(label string) (quoted string, possible bool) {
	inner := strings.ReplaceAll(label, `'`, `'\''`)
	switch q {
	case bare:
		return `'` + inner + `'`, true
	case singleQuoted:
		return inner, true
	case doubleQuoted:
		return `"'` + inner + `'"`, true
	case hereDocument:
		return hereEscaper.Replace(label), !strings.Contains(label, "\n")
	case quotedHereDocument:
		return label, !strings.Contains(label, "\n")
	default:
		return label, plainLabel.MatchString(label)
	}
}

// A shellLexer finds the quoting of each hole (POSIX.1-2017, Shell Command
// Language, 2.2 and 2.3). After a construct that it cannot follow, all are unsure.
type shellLexer struct {
	rest    string
	found   []quoting
	pending [][]string // matches of hereStart whose text begins on the next line
}

// take passes over n bytes, in which any hole has the given quoting.
func (l *shellLexer) take(n int, q quoting) {
	n = min(n, len(l.rest))
	for range strings.Count(l.rest[:n], string(hole)) {
		l.found = append(l.found, q)
	}
	l.rest = l.rest[n:]
}

func (l *shellLexer) takeUntil(end string, q quoting) {
	before, _, _ := strings.Cut(l.rest, end)
	l.take(len(before), q)
}

func (l *shellLexer) giveUp() { l.take(len(l.rest), unsure) }

// commands reads to the end, or if nested to the parenthesis that closes a $(.
func (l *shellLexer) commands(nested bool) {
	for depth, wordStart := 0, true; l.rest != ""; {
		next := l.rest[0]
		switch {
		case l.expansion():
		case next == '\'':
			l.take(1, bare)
			l.takeUntil(`'`, singleQuoted)
			l.take(1, bare)
		case next == '"':
			l.take(1, bare)
			l.expanded(`"`, doubleQuoted)
			l.take(1, bare)
		case next == '#' && wordStart:
			l.takeUntil("\n", unsure)
		case strings.HasPrefix(l.rest, "<<"):
			l.hereOperator()
		case next == '\n':
			l.take(1, bare)
			l.hereDocuments()
		case strings.HasPrefix(l.rest, "$'"), nested && wordStart && caseKeyword.MatchString(l.rest):
			l.giveUp() // shells differ on the first; the second has unpaired parentheses
		case next == ')' && nested && depth == 0:
			l.take(1, bare)
			return
		default:
			depth += strings.Count(l.rest[:1], "(") - strings.Count(l.rest[:1], ")")
			l.take(1, bare)
		}
		wordStart = strings.IndexByte(" \t\n;&|()", next) >= 0
	}
}

// expanded reads up to end, through text in which only expansions are special.
func (l *shellLexer) expanded(end string, q quoting) {
	for l.rest != "" && !strings.HasPrefix(l.rest, end) {
		if !l.expansion() {
			l.take(1, q)
		}
	}
}

// expansion reads an escape or a bracketed expansion, if one comes next.
func (l *shellLexer) expansion() bool {
	switch {
	case l.rest[0] == '\\', strings.HasPrefix(l.rest, "$"+string(hole)):
		l.take(2, unsure)
	case l.rest[0] == '`', strings.HasPrefix(l.rest, "${"), strings.HasPrefix(l.rest, "$(("):
		if simple := simpleExpansion.FindString(l.rest); simple != "" {
			l.take(len(simple), unsure)
		} else {
			l.giveUp()
		}
	case strings.HasPrefix(l.rest, "$("):
		l.take(2, bare)
		l.commands(true)
	default:
		return false
	}
	return true
}

func (l *shellLexer) hereOperator() {
	start := hereStart.FindStringSubmatch(l.rest)
	if start == nil {
		l.giveUp()
		return
	}
	l.pending = append(l.pending, start)
	l.take(strings.Index(l.rest, start[2])+len(start[2]), bare)
}

func (l *shellLexer) hereDocuments() {
	pending := l.pending
	l.pending = nil
	for _, start := range pending {
		end := strings.Trim(start[2], `'"\`)
		for closed := false; !closed && l.rest != ""; l.take(1, bare) {
			line, _, _ := strings.Cut(l.rest, "\n")
			closed = line == end || start[1] == "-" && strings.TrimLeft(line, "\t") == end
			if end == start[2] {
				l.expanded("\n", hereDocument)
			} else {
				l.take(len(line), quotedHereDocument)
			}
		}
	}
}
