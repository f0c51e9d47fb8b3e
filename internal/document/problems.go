package document

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

const maxErrorsShown = 20

type position struct{ line, column int }

type problem struct {
	at   position
	text string
}

type report struct {
	file             string
	errors, warnings []problem
}

// Error lists what is wrong with a file, a problem a line, each opening with
// file:line:column.
type Error struct{ Problems []string }

func (e *Error) Error() string {
	if extra := len(e.Problems) - maxErrorsShown; extra > 0 {
		return fmt.Sprintf("%s\nand %d more", strings.Join(e.Problems[:maxErrorsShown], "\n"), extra)
	}
	return strings.Join(e.Problems, "\n")
}

// Errorf notes an error at the node's value. Only a node's first error is kept,
// since the others tend to follow from it.
func (n *Node) Errorf(format string, args ...any) { n.fail(n.at, format, args) }

// KeyErrorf is Errorf at the node's key.
func (n *Node) KeyErrorf(format string, args ...any) { n.fail(n.keyAt, format, args) }

func (n *Node) fail(at position, format string, args []any) {
	if !n.blamed {
		n.report.errors = append(n.report.errors, n.problem(at, format, args))
	}
	n.blamed = true
	for node := n; node != nil; node = node.parent {
		node.failed = true
	}
}

// Warnf notes something that is allowed but probably not meant.
func (n *Node) Warnf(format string, args ...any) {
	n.report.warnings = append(n.report.warnings, n.problem(n.at, format, args))
}

func (n *Node) problem(at position, format string, args []any) problem {
	text := fmt.Sprintf(format, args...)
	if !n.quoted && strings.Contains(n.key+n.text, ":\u00a0") { // which YAML takes for one word
		text += "; a no-break space follows a colon here: type a plain one"
	}
	for node := n; node != nil; node = node.parent {
		if node.subject != "" {
			return problem{at, node.subject + ": " + text}
		}
	}
	return problem{at, text}
}

// Failed reports whether an error was noted at the node or in its content.
func (n *Node) Failed() bool { return n.failed }

// Err returns the errors of the whole document as an *Error, or nil.
func (n *Node) Err() error {
	if n.report.file == Probe {
		for n.parent != nil {
			n = n.parent
		}
		return &Trace{n}
	}
	if len(n.report.errors) == 0 {
		return nil
	}
	return &Error{n.report.lines(n.report.errors)}
}

// Warnings returns the warnings of the whole document.
func (n *Node) Warnings() []string { return n.report.lines(n.report.warnings) }

func (r *report) lines(problems []problem) []string {
	slices.SortStableFunc(problems, func(a, b problem) int {
		return cmp.Or(a.at.line-b.at.line, a.at.column-b.at.column)
	})
	lines := make([]string, len(problems))
	for i, p := range problems {
		lines[i] = fmt.Sprintf("%s:%d:%d: %s", r.file, p.at.line, p.at.column, p.text)
	}
	return slices.Compact(lines)
}
