package simulator

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"alea/internal/table"
)

// maxJSONBytes is how much of the end of a text is searched for JSON.
const maxJSONBytes = 64 << 20

func jsonReader(path string) (reader, error) {
	if strings.TrimSpace(path) == "" {
		return nil, errors.New("json must name a key, such as results.stress")
	}
	return func(_ context.Context, source *io.SectionReader) (reading, error) {
		source, err := narrowed(source)
		if err != nil {
			return reading{}, err
		}
		skipped := max(0, source.Size()-maxJSONBytes)
		text, err := readWhole(io.NewSectionReader(source, skipped, source.Size()-skipped))
		if err != nil {
			return reading{}, err
		}
		if skipped > 0 {
			text = text[nextUnindented(text, 0):]
		}
		value, err := lastJSON(uncoloured(text), path)
		if err != nil && skipped > 0 {
			err = fmt.Errorf("in its last %d MiB: %w", maxJSONBytes>>20, err)
		}
		if err != nil {
			return reading{}, err
		}
		got, err := jsonNumbers(value)
		if err != nil {
			return reading{}, fmt.Errorf("key %s: %w", path, err)
		}
		return got, nil
	}, nil
}

// lastJSON gives the value at path in the last document that has one. Other
// text may surround the documents.
func lastJSON(text []byte, path string) ([]byte, error) {
	var value, other []byte
	broken := -1 // where a document that may have had the key went wrong
	firstKey, _, _ := strings.Cut(strings.ReplaceAll(path, "[", "."), ".")
	for at := 0; ; {
		offset := bytes.IndexAny(text[at:], "{[")
		if offset < 0 {
			break
		}
		start := at + offset
		scan := jsonScanner{text: text, at: start}
		sound := scan.value(0)
		at = max(scan.at, start+1)
		switch document := text[start:at]; {
		case !sound && bytes.HasPrefix(bytes.TrimLeft(document, "{[ \t\r\n"), []byte(`"`)):
			// What is nested in the rest of it must not pass for a document.
			at = nextUnindented(text, at-1)
			if bytes.Contains(text[start:at], []byte(`"`+firstKey)) {
				value, broken = nil, scan.at
			}
		case !sound, document[0] == '[' && !endsLine(text[at:]): // as in [INFO] and [1]
		default:
			if found := jsonLookup(document, path); found != nil {
				value = found
			} else if other == nil || document[0] == '{' {
				other = document
			}
		}
	}
	switch {
	case value != nil:
		return value, nil
	case broken >= 0:
		return nil, fmt.Errorf("the JSON is broken or cut short on line %d", 1+bytes.Count(text[:broken], []byte("\n")))
	case other != nil:
		return nil, fmt.Errorf("the JSON has no key %s; it has %s", path, firstFew(jsonKeys(other, "", 0)))
	}
	return nil, errors.New("it holds no JSON (keys need double quotes)")
}

func endsLine(rest []byte) bool {
	rest = bytes.TrimLeft(rest, " \t\r")
	return len(rest) == 0 || rest[0] == '\n'
}

// nextUnindented finds the first line after text[at] that has no indent.
func nextUnindented(text []byte, at int) int {
	for ; at+1 < len(text); at++ {
		if text[at] == '\n' && text[at+1] != ' ' && text[at+1] != '\t' {
			return at + 1
		}
	}
	return len(text)
}

// jsonLookup follows a path such as a.b.0 or a.b[0]; nil if it leads nowhere. A
// key may hold dots itself, and the longest that fits is taken.
func jsonLookup(value []byte, path string) []byte {
	if value[0] == '[' && strings.HasPrefix(path, "[") {
		path = strings.Replace(path[1:], "]", "", 1)
	}
	var best []byte
	longest := 0
	for key, member := range jsonMembers(value) {
		rest, fits := strings.CutPrefix(path, key)
		switch {
		case !fits || len(key) < longest:
		case rest == "":
			best, longest = member, len(key)
		case rest[0] == '.' || rest[0] == '[':
			if found := jsonLookup(member, strings.TrimPrefix(rest, ".")); found != nil {
				best, longest = found, len(key)
			}
		}
	}
	return best
}

// jsonKeys lists some of the paths in a value, for a message.
func jsonKeys(value []byte, prefix string, depth int) []string {
	const enough, deepest = 20, 3
	var keys []string
	for key, member := range jsonMembers(value) {
		if member[0] == '{' && depth < deepest {
			keys = append(keys, jsonKeys(member, prefix+key+".", depth+1)...)
		} else {
			keys = append(keys, fmt.Sprintf("%.60s", prefix+key))
		}
		if len(keys) >= enough {
			break
		}
	}
	return keys
}

func jsonNumbers(value []byte) (reading, error) {
	if value[0] != '[' {
		number, err := jsonNumber(value)
		return reading{values: []float64{number}}, err
	}
	var values []float64
	for index, item := range jsonMembers(value) {
		number, err := jsonNumber(item)
		if err != nil {
			return reading{}, fmt.Errorf("item %s: %w", index, err)
		}
		if values = append(values, number); len(values) > MaxVectorLength {
			return reading{}, errTooLong
		}
	}
	if len(values) == 0 {
		return reading{}, errors.New("the list is empty")
	}
	return reading{values, true}, nil
}

func jsonNumber(value []byte) (float64, error) {
	switch value[0] {
	case '{':
		return 0, fmt.Errorf("it is not a number but an object, which has %s", firstFew(jsonKeys(value, "", 0)))
	case '[':
		return 0, errors.New("it is not a number but a list")
	case '"':
		return 0, fmt.Errorf("it is not a number but the string %.60s", value)
	}
	return table.ParseNumber(value)
}
