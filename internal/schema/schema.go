// Package schema describes the campaign file as a JSON Schema, for editors.
//
// It holds no list of keys. It hands the real decoders many small files, and
// notes which keys and kinds of value they ask for, so a new method or option is
// in the schema as soon as it is decoded.
package schema

import (
	"slices"

	"alea/internal/document"
)

// Schema is the part of JSON Schema, draft 7, that is needed here.
type Schema struct {
	Draft       string   `json:"$schema,omitempty"`
	Title       string   `json:"title,omitempty"`
	Description string   `json:"description,omitempty"`
	Type        []string `json:"type,omitempty"`
	Enum        []any    `json:"enum,omitempty"`
	Pattern     string   `json:"pattern,omitempty"`
	Items       *Schema  `json:"items,omitempty"`
	Required    []string `json:"required,omitempty"`

	Properties map[string]*Schema `json:"properties,omitempty"`
	// AdditionalProperties is false or a *Schema.
	AdditionalProperties any `json:"additionalProperties,omitempty"`

	AllOf []*Schema `json:"allOf,omitempty"`
	AnyOf []*Schema `json:"anyOf,omitempty"`
	If    *Schema   `json:"if,omitempty"`
	Then  *Schema   `json:"then,omitempty"`
}

// Campaign returns the schema of the campaign file.
func Campaign() *Schema {
	s := place{file: func(value any) any { return value }, sound: soundCampaign()}.explore()
	s.Draft, s.Title = "http://json-schema.org/draft-07/schema#", "Alea campaign"
	s.Description = "The keys of a campaign file. `coordinator check` also checks their values."
	s.Type, s.Required = []string{"object"}, []string{"inputs", "analyses"}
	return s
}

// A formula of constants has a digit, or pi.
const constantPattern = "[0-9]|pi"

// allowScalar allows what a scalar was read as.
func (s *Schema) allowScalar(asked document.Asked, options []string) {
	s.Type = []string{"string", "number", "boolean"}
	switch {
	case options != nil:
		s.Enum = anys(options)
	case asked.Duration:
		s.Type, s.Description = []string{"string", "number"}, "A time, such as 90s, 10m or 1h30m."
	case asked.Text || asked.Options != nil:
	case asked.Whole:
		s.Type, s.Pattern, s.Description = []string{"integer", "string"}, constantPattern, "A whole number, such as 1000, 1e6 or 2^10."
	case asked.Number:
		s.Type, s.Pattern, s.Description = []string{"number", "string"}, constantPattern, "A number, or a formula of constants."
	case asked.Bool:
		s.Enum = []any{true, false, "yes", "no", "on", "off"}
	}
}

// tidy allows null, which stands for a key left out, and drops what says nothing.
func (s *Schema) tidy() *Schema {
	scalar := func(name string) bool { return name != "array" && name != "object" }
	if s.Items.free() {
		s.Items = nil
	}
	if more, is := s.AdditionalProperties.(*Schema); is && more.free() {
		s.AdditionalProperties = nil
	}
	const allTypes = 5
	switch {
	case s.Enum != nil:
		words := &Schema{Enum: append(s.Enum, nil)}
		if s.Enum, s.Type = nil, slices.DeleteFunc(s.Type, scalar); len(s.Type) == 0 {
			return words
		}
		return &Schema{AnyOf: []*Schema{words, s}}
	case len(s.Type) == 0, len(s.Type) == allTypes:
		s.Type = nil
	default:
		s.Type = append(s.Type, "null")
	}
	return s
}

// free reports whether the schema allows anything.
func (s *Schema) free() bool {
	return s == nil || s.Type == nil && s.Enum == nil && s.AnyOf == nil && s.Items == nil && s.Properties == nil && s.AdditionalProperties == nil
}

func anys(words []string) []any {
	values := make([]any, len(words))
	for i, word := range words {
		values[i] = word
	}
	return values
}
