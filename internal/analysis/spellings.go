package analysis

import (
	"slices"
	"strings"

	"alea/internal/document"
	"alea/internal/plan"
)

// otherSpellings are what textbooks and other tools call the designs and the rules,
// in lower case and without separators.
var otherSpellings = map[string][]string{
	"factorial":  {"full", "fullfactorial"},
	"fractional": {"fractionalfactorial"},
	"composite":  {"ccd", "centralcomposite"},
	"lhs": {
		"latinhypercube", "optimisedlhs", "optimizedlhs", "optimallhs",
		"optimisedlatinhypercube", "optimizedlatinhypercube",
	},
	plan.Gauss:          {"gaussian"},
	plan.Trapezoid:      {"trapezoidal", "trapezium"},
	plan.GaussPatterson: {"patterson"},
	plan.Randomised:     {"randomized"},
	smolyakGrid:         {"sparse"},
	"trajectories":      {"trajectory"},
}

var withoutSeparators = strings.NewReplacer("-", "", "_", "", " ", "")

// anySpelling is OneOf for options that go by several names. It returns our own.
func anySpelling(option *document.Node, fallback string, names ...string) string {
	if option.IsScalar() {
		word := withoutSeparators.Replace(strings.ToLower(option.Text("")))
		for _, name := range names {
			if word == withoutSeparators.Replace(name) || slices.Contains(otherSpellings[name], word) {
				return name
			}
		}
	}
	return option.OneOf(fallback, names...)
}
