// Package terminal makes text fit to be shown to a person, or pasted into a shell.
package terminal

import (
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/term"
)

// Plain spells out control characters, so that a name or a simulator's output
// cannot drive the terminal. Line feeds and tabs stay.
func Plain(text string) string {
	var plain strings.Builder
	for _, r := range strings.ReplaceAll(text, "\r\n", "\n") {
		if r != '\n' && r != '\t' && (unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)) {
			plain.WriteString(strings.Trim(fmt.Sprintf("%+q", r), "'"))
		} else {
			plain.WriteRune(r)
		}
	}
	return plain.String()
}

var shellSafe = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// Quote joins words into a command for a POSIX shell.
func Quote(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		if quoted[i] = word; !shellSafe.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

// Width gives the columns of the terminal that w is; 0 if it is none, or does not say.
func Width(w io.Writer) int {
	if file, is := w.(*os.File); is {
		if columns, _, err := term.GetSize(int(file.Fd())); err == nil {
			return columns
		}
	}
	return 0
}
