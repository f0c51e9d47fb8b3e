package campaign

import (
	"errors"

	"alea/internal/document"
)

// Probe decodes a text as a campaign file, and tells what was asked of its values.
func Probe(text []byte) *document.Trace {
	_, err := decode(Source{Path: document.Probe, Text: text, Tables: map[string]string{}, Variants: map[string]string{}}, "")
	trace, _ := errors.AsType[*document.Trace](err) // a probe has no other outcome
	return trace
}
