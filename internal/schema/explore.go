package schema

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"alea/internal/campaign"
	"alea/internal/document"
)

const (
	// Every name in a probe begins so. A word that does is thus the user's to
	// choose, and no part of the format.
	probeName = "probe_"
	// someName is an input's, since many mappings are keyed by input.
	someName = probeName + "b"
	// maxDepth ends the values that nest without limit, such as a server's config.
	maxDepth = 7
)

type object = map[string]any

// soundCampaign is the file of which each probe changes one value.
func soundCampaign() object {
	law := object{"dist": "uniform", "min": 0, "max": 1}
	return object{
		"inputs":   object{probeName + "a": law, someName: law},
		"model":    object{"outputs": object{probeName + "y": object{"formula": probeName + "a + " + someName}}},
		"analyses": object{probeName + "first": object{"method": "moments"}},
	}
}

// A place is where a value stands in a campaign file.
type place struct {
	path []string
	// file gives the whole campaign, with a value at this place.
	file func(value any) any
	// sound is the value that the sound campaign has here, if it is a mapping.
	sound object
}

func with(fields object, key string, value any) object {
	changed := object{}
	maps.Copy(changed, fields)
	changed[key] = value
	return changed
}

// key is the place of a key among some others.
func (p place) key(among object, key string) place {
	sound, _ := among[key].(object)
	return place{append(slices.Clip(p.path), key), func(value any) any { return p.file(with(among, key, value)) }, sound}
}

func (p place) item() place {
	return place{append(slices.Clip(p.path), ""), func(value any) any { return p.file([]any{value}) }, nil}
}

// ask decodes the campaign with a value here, and tells what was asked of it.
func (p place) ask(value any) document.Asked {
	text, _ := json.Marshal(p.file(value)) // it holds only what JSON can
	return campaign.Probe(text).At(p.path...)
}

// options lists the words that may stand here, if there is such a list.
func (p place) options() []string {
	options := distinct(p.ask(nil).Options)
	if options == nil {
		options = distinct(p.ask(someName).Options)
	}
	if slices.ContainsFunc(options, isProbeName) {
		return nil
	}
	return options
}

func isProbeName(word string) bool { return strings.HasPrefix(word, probeName) }

func distinct(words []string) []string { return slices.Compact(slices.Sorted(slices.Values(words))) }

// explore tries a scalar, a list and a mapping. It rules out only what it sees
// refused, so a value that the decoders reach only in a rarer setting stays free.
func (p place) explore() *Schema {
	s := new(Schema)
	if len(p.path) > maxDepth {
		return s
	}
	if asked := p.ask(someName); !asked.Refused {
		s.allowScalar(asked, p.options())
	}
	if asked := p.ask([]any{someName}); !asked.Refused {
		s.Type = append(s.Type, "array")
		if asked.Items {
			s.Items = p.item().explore()
		}
	}
	if asked := p.ask(with(p.sound, unknownKey, nil)); !asked.Refused {
		s.Type = append(s.Type, "object")
		p.exploreMapping(s, p.sound, nil)
	}
	return s.tidy()
}

// unknownKey makes a mapping that is not empty, which some decoders pass over.
const unknownKey = probeName + "unknown"

// exploreMapping finds the keys that go with some given ones. Those in settled
// have chosen the variant that is being explored.
func (p place) exploreMapping(s *Schema, given object, settled []string) {
	if len(settled) == 0 && len(p.path) > 0 && p.ask(object{}).Known == nil {
		given = nil // a choice that the sound campaign has made is open again
	}
	asked := p.ask(with(given, unknownKey, nil))
	if asked.Known == nil {
		for _, key := range distinct(asked.Got) {
			if !slices.Contains(settled, key) && p.exploreVariants(s, given, settled, key) {
				return
			}
		}
	}
	switch found := p.findKeys(given, settled, asked); {
	case len(found) > 0 && !slices.ContainsFunc(slices.Collect(maps.Keys(found)), isProbeName):
		s.Properties, s.AdditionalProperties = map[string]*Schema{}, false
		for key, among := range found {
			if s.Properties[key] = new(Schema); !slices.Contains(settled, key) {
				s.Properties[key] = p.key(among, key).explore()
			}
		}
	case asked.Entries && len(settled) == 0:
		s.AdditionalProperties = p.key(p.sound, someName).explore()
	}
}

// exploreVariants reports whether a key, such as dist or method, decides which others are known.
func (p place) exploreVariants(s *Schema, given object, settled []string, key string) bool {
	options := p.key(given, key).options()
	if options == nil {
		return false
	}
	s.Required, s.Properties = []string{key}, map[string]*Schema{key: {Enum: anys(options)}}
	for _, option := range options {
		variant := new(Schema)
		p.exploreMapping(variant, with(given, key, option), append(slices.Clip(settled), key))
		s.AllOf = append(s.AllOf, &Schema{
			If:   &Schema{Required: s.Required, Properties: map[string]*Schema{key: {Enum: []any{option}}}},
			Then: variant,
		})
	}
	return true
}

// findKeys gives each known key, with the others among which it is known: a key
// that is there, or one of its options, may bring more.
func (p place) findKeys(given object, settled []string, asked document.Asked) map[string]object {
	found := map[string]object{}
	add := func(among object, known []string) {
		for _, key := range known {
			if _, seen := found[key]; !seen {
				found[key] = among
			}
		}
	}
	add(given, asked.Known)
	for _, key := range distinct(asked.Got) {
		if slices.Contains(settled, key) {
			continue
		}
		for _, value := range append(p.key(given, key).options(), someName) {
			among := with(given, key, value)
			add(among, p.ask(among).Known)
		}
	}
	return found
}
