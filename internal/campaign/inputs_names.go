package campaign

import (
	"slices"
	"strings"
	"unicode"

	"alea/internal/document"
)

// otherNames are what other tools and textbooks call the laws, in lower-case letters alone.
var otherNames = map[string][]string{
	"normal":      {"gaussian", "gauss", "norm", "n", "truncnorm", "truncatednormal"},
	"lognormal":   {"lognorm", "loggaussian", "galton"},
	"uniform":     {"unif", "u", "flat", "rectangular"},
	"loguniform":  {"logunif", "reciprocal"},
	"triangular":  {"triangle", "triang", "tri"},
	"exponential": {"exp", "expon"},
	"gamma":       {"erlang"},
	"weibull":     {"weibullmin"},
	"gumbel":      {"gumbelr", "gumbelmax", "extremevalue"},
	"student":     {"t", "studentt", "students", "studentst"},
	"choice":      {"discrete", "categorical", "bernoulli"},
	"constant":    {"fixed", "const", "dirac", "deterministic"},
	"kde":         {"kernel", "kernelsmoothing", "kerneldensity", "empirical", "histogram"},
	"maxent":      {"maxentropy", "maximumentropy", "entropy"},
}

// NearestFamily ends a message about an unknown law with the name that was probably meant.
func NearestFamily(word string, families []string) string {
	letters := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, word)
	for _, family := range families {
		if letters == family || slices.Contains(otherNames[family], letters) {
			return document.Suggest(family, []string{family})
		}
	}
	return document.Suggest(word, families)
}

// familyOf returns the family that a node names, or "".
func familyOf(node *document.Node, families []string) string {
	if node.IsScalar() && !slices.Contains(families, strings.ToLower(strings.TrimSpace(node.Text("")))) {
		node.Errorf("unknown %s %q%s", node.Key(), node.Text(""), NearestFamily(node.Text(""), families))
		return ""
	}
	return node.OneOf("", families...)
}
