package simulator

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"unicode"

	"alea/internal/charset"
)

const (
	stdoutFile = "alea.stdout"
	stderrFile = "alea.stderr"

	memoryBytes = 1 << 20  // of stdout, before it moves to a file
	tailBytes   = 64 << 10 // of stderr
	shownBytes  = 2 << 10  // of each, in a failure
)

// A capture is what a command printed.
type capture struct {
	folder string
	stdout spool
	stderr tail
}

func newCapture(folder string) *capture {
	return &capture{folder: folder, stdout: spool{path: filepath.Join(folder, stdoutFile)}}
}

// summary gives the end of each stream, with the errors last.
func (c *capture) summary() string {
	stdout, stderr := lastLines(c.stdout.end.bytes()), lastLines(c.stderr.bytes())
	if stdout == "" || stderr == "" {
		return stdout + stderr
	}
	return "stdout:\n" + stdout + "\nstderr:\n" + stderr
}

// close leaves the streams in the folder if that is kept. They are only an aid to
// debugging, so a full disk is no error here.
func (c *capture) close(kept bool) {
	if c.stdout.file != nil {
		c.stdout.file.Close()
	} else if kept {
		_ = os.WriteFile(c.stdout.path, c.stdout.memory, 0o666)
	}
	if kept {
		_ = os.WriteFile(filepath.Join(c.folder, stderrFile), c.stderr.bytes(), 0o666)
	}
}

func lastLines(text []byte) string {
	text = bytes.TrimRight(text, " \t\r\n")
	prefix := ""
	if len(text) > shownBytes {
		text, prefix = text[len(text)-shownBytes:], "...\n"
		if _, rest, found := bytes.Cut(text, []byte("\n")); found && len(rest) > shownBytes/2 {
			text = rest
		}
	}
	return prefix + strings.TrimLeft(printable(string(charset.LineFeeds(text))), "\n")
}

var colourCode = regexp.MustCompile(`\x1b\[[0-9;]*[A-Za-z]`)

func uncoloured(text []byte) []byte {
	if bytes.IndexByte(text, '\x1b') < 0 {
		return text
	}
	return colourCode.ReplaceAll(text, nil)
}

// printable makes text valid UTF-8, as the protocol needs, and harmless to a terminal.
func printable(text string) string {
	return strings.Map(func(letter rune) rune {
		if unicode.IsControl(letter) && letter != '\n' && letter != '\t' {
			return -1
		}
		return letter
	}, colourCode.ReplaceAllString(text, ""))
}

func oneLine(text string) string { return strings.ReplaceAll(printable(text), "\n", " ") }

// A tail keeps the last tailBytes of a stream.
type tail struct{ data []byte }

func (t *tail) add(data []byte) {
	if t.data = append(t.data, data...); len(t.data) > 4*tailBytes {
		t.data = append(t.data[:0], t.bytes()...)
	}
}

func (t *tail) bytes() []byte { return t.data[max(0, len(t.data)-tailBytes):] }

// A spool keeps a whole stream: in memory while it is small, and then in a file.
type spool struct {
	path   string
	memory []byte
	file   *os.File
	size   int64
	end    tail
	err    error
}

func (s *spool) add(data []byte) {
	s.end.add(data)
	s.size += int64(len(data))
	switch {
	case s.err != nil:
	case s.file != nil:
		_, s.err = s.file.Write(data)
	default:
		if s.memory = append(s.memory, data...); len(s.memory) <= memoryBytes {
			return
		}
		if s.file, s.err = os.Create(s.path); s.err == nil {
			_, s.err = s.file.Write(s.memory)
		}
		s.memory = nil
	}
}

func (s *spool) content() (*io.SectionReader, error) {
	switch {
	case s.err != nil:
		return nil, fmt.Errorf("cannot keep what the command printed: %w", s.err)
	case s.file != nil:
		return io.NewSectionReader(s.file, 0, s.size), nil
	}
	return io.NewSectionReader(bytes.NewReader(s.memory), 0, s.size), nil
}
