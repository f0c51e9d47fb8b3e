package terminal

import (
	"os/exec"
	"strings"
	"testing"
)

func TestPlain(t *testing.T) {
	if got, want := Plain("\x1b[2Jdébit\r\n\ta\u202e\r"), `\x1b[2Jdébit`+"\n\t"+`a\u202e\r`; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestQuotedWordsReachACommandUnchanged(t *testing.T) {
	words := []string{"plain.yaml", "", "a b", "it's", `"$HOME"`, "`id`;*", "~", "a\nb"}
	got, err := exec.Command("sh", "-c", "printf '%s|' "+Quote(words...)).Output()
	if want := strings.Join(words, "|") + "|"; err != nil || string(got) != want {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}
