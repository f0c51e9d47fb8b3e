package charset

import (
	"errors"
	"testing"
)

func TestDecode(t *testing.T) {
	for name, saved := range map[string]string{
		"UTF-8":               "dé\n",
		"marked UTF-8, CRLF":  "\xef\xbb\xbfdé\r\n",
		"CR, end-of-file":     "dé\r\x1a",
		"marked UTF-16LE":     "\xff\xfed\x00\xe9\x00\n\x00",
		"marked UTF-16BE":     "\xfe\xff\x00d\x00\xe9\x00\n",
		"unmarked UTF-16LE":   "d\x00\xe9\x00\n\x00",
		"marked UTF-32LE":     "\xff\xfe\x00\x00d\x00\x00\x00\xe9\x00\x00\x00\n\x00\x00\x00",
		"a Windows code page": "d\xe9\n",
	} {
		text, guessed, err := Decode([]byte(saved))
		if string(text) != "dé\n" || guessed != (name == "a Windows code page") || err != nil {
			t.Errorf("%s: got %q, guessed %v, error %v", name, text, guessed, err)
		}
	}
	if _, _, err := Decode([]byte("\x7fELF\x02\x01\x00\x00")); !errors.Is(err, ErrBinary) {
		t.Errorf("a program gave error %v", err)
	}
}
