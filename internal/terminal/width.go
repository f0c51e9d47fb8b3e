package terminal

import (
	"io"
	"os"

	"golang.org/x/term"
)

// Width gives the columns of the terminal that w is; 0 if it is none, or does not say.
func Width(w io.Writer) int {
	if file, is := w.(*os.File); is {
		if columns, _, err := term.GetSize(int(file.Fd())); err == nil {
			return columns
		}
	}
	return 0
}
