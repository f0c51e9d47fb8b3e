// Package charset turns text as editors and spreadsheets save it into UTF-8
// with plain line feeds.
package charset

import (
	"bytes"
	"errors"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// ErrBinary is returned for data that is no kind of text.
var ErrBinary = errors.New("this is not a text file")

// Decode reads UTF-8, UTF-16 and UTF-32, with any line ends. Other text is
// taken for Windows-1252, and guessed says so: the file does not mark its code
// page, so letters outside ASCII may be wrong. The result may share data's memory.
func Decode(data []byte) (text []byte, guessed bool, err error) {
	source := wideEncoding(data)
	if source == nil {
		data = bytes.TrimPrefix(data, []byte("\uFEFF"))
		if guessed = !utf8.Valid(data); guessed {
			data = fromWindows(data)
		}
	}
	if source != nil {
		if data, err = source.NewDecoder().Bytes(data); err != nil {
			return nil, false, fmt.Errorf("decoding the text: %w", err)
		}
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return nil, false, ErrBinary
	}
	const endOfFile = "\x1a" // written by DOS programs
	return LineFeeds(bytes.TrimSuffix(data, []byte(endOfFile))), guessed, nil
}

// fromWindows decodes Windows-1252. A text that is mostly UTF-8, as after an
// edit in a second program, keeps what is.
func fromWindows(data []byte) []byte {
	balance := 0
	for rest := data; len(rest) > 0; {
		r, size := utf8.DecodeRune(rest)
		if rest = rest[size:]; size > 1 {
			balance++
		} else if r == utf8.RuneError {
			balance--
		}
	}
	text := make([]byte, 0, len(data)+len(data)/16)
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if size == 1 || balance < 0 {
			r, size = charmap.Windows1252.DecodeByte(data[0]), 1
		}
		text, data = utf8.AppendRune(text, r), data[size:]
	}
	return text
}

// Misreadings lists what Decode makes of text saved in the other Windows code
// pages of one byte a letter, so that a name can be recognised in them.
func Misreadings(text string) []string {
	var all []string
	for _, page := range []*charmap.Charmap{
		charmap.Windows1250, charmap.Windows1251, charmap.Windows1253, charmap.Windows1254, charmap.Windows1255, charmap.Windows1256, charmap.Windows1257,
	} {
		if saved, err := page.NewEncoder().Bytes([]byte(text)); err == nil {
			all = append(all, string(fromWindows(saved)))
		}
	}
	return all
}

// wideEncoding recognises UTF-16 and UTF-32 by their byte-order mark, or else
// UTF-16 by the zero half of a first character in ASCII.
func wideEncoding(data []byte) encoding.Encoding {
	switch {
	case len(data) < 2:
		return nil
	case bytes.HasPrefix(data, []byte{0xFF, 0xFE, 0, 0}), bytes.HasPrefix(data, []byte{0, 0, 0xFE, 0xFF}):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case data[0] == 0xFF && data[1] == 0xFE, data[0] != 0 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case data[0] == 0xFE && data[1] == 0xFF, data[0] == 0 && data[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// LineFeeds replaces Windows and old Mac line ends.
func LineFeeds(text []byte) []byte {
	if bytes.IndexByte(text, '\r') < 0 {
		return text
	}
	for _, end := range []string{"\r\r\n", "\r\n", "\r"} {
		text = bytes.ReplaceAll(text, []byte(end), []byte("\n"))
	}
	return text
}
