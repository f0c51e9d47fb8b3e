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

// otherKeys gives, for what other tools and textbooks call a parameter, the keys that
// it may mean, the likeliest first. The key that is nearest in spelling is seldom one.
var otherKeys = map[string][]string{
	"mu": {"log_mean", "location", "mean"}, "sigma": {"log_sd", "sd", "scale"}, "stddev": {"sd"}, "std_deviation": {"sd"},
	"loc": {"location", "mean"}, "lambda": {"rate", "scale"}, "k": {"shape"}, "nu": {"df"}, "a": {"alpha", "min"}, "b": {"beta", "max"},
	"min": {"truncate"}, "low": {"min", "truncate"}, "lower": {"min", "truncate"},
	"max": {"truncate"}, "high": {"max", "truncate"}, "upper": {"max", "truncate"},
}

// requireParameters is node.Keys for a law.
func requireParameters(node *document.Node, known []string) {
	for _, entry := range node.Entries() {
		meant := otherKeys[entry.Key()]
		i := slices.IndexFunc(meant, func(key string) bool { return slices.Contains(known, key) })
		if i >= 0 && !slices.Contains(known, entry.Key()) {
			entry.KeyErrorf("unknown key %q; did you mean %q? (known: %s)", entry.Key(), meant[i], strings.Join(known, ", "))
		}
	}
	node.Keys(known...)
}
