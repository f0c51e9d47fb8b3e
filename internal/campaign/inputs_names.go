package campaign

import (
	"slices"
	"strings"
	"unicode"

	"alea/internal/document"
)

// otherNames are what other tools and textbooks call the laws, in lower-case letters alone.
var otherNames = map[string][]string{
	"normal":      {"gaussian", "gauss", "norm", "n"},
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

// plain returns a word's letters and digits, in lower case.
func plain(word string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, word)
}

// NearestFamily ends a message about an unknown law with the name that was meant, or
// else with all of them: gumbel_min and invgamma are not the laws that they resemble.
func NearestFamily(word string, families []string) string {
	letters := plain(word)
	if letters == "truncnorm" || letters == "truncatednormal" {
		return `; did you mean "normal", with truncate: [low, high]?`
	}
	for _, family := range families {
		if letters == family || slices.Contains(otherNames[family], letters) {
			return document.DidYouMean(family)
		}
	}
	return document.SuggestSlip(word, families)
}

// familyOf returns the family that a node names, or "".
func familyOf(node *document.Node, families []string) string {
	if node.IsScalar() && !slices.Contains(families, strings.ToLower(strings.TrimSpace(node.Text("")))) {
		node.Errorf("unknown %s %q%s", node.Key(), node.Text(""), NearestFamily(node.Text(""), families))
		return ""
	}
	return node.OneOf("", families...)
}

// otherKeys are what other tools and textbooks give a law, as plain words. A hint of one
// word is the key of the very same quantity.
var otherKeys = []struct{ families, keys, hint string }{
	{"lognormal", "meanlog mulog logmu", "log_mean"},
	{"lognormal", "sdlog sigmalog logsigma logstd s shape zeta", "log_sd"},
	{"lognormal", "mu lambda", "give log_mean if it is the mean of the natural logarithm, or mean if it is the variable's own"},
	{"lognormal", "sigma", "give log_sd if it is the sd of the natural logarithm, or sd if it is the variable's own"},
	{"lognormal", "median geometricmean gm", "give log_mean: log(median), with log_sd"},
	{"lognormal", "scale", "if it is the median, as in SciPy, give log_mean: log(scale), with log_sd"},
	{"lognormal", "gsd geometricsd", "give log_sd: log(gsd), with log_mean"},
	{"lognormal", "errorfactor ef", "if it is the 95% quantile over the median, give log_sd: log(error_factor)/1.645, with log_mean"},
	{"lognormal", "logvar logvariance", "give log_sd, which is its square root"},
	{"lognormal", "log10mean log10sd", "log_mean and log_sd are of the natural logarithm: multiply it by log(10)"},
	{"normal", "mu loc location median mode", "mean"},
	{"normal", "sigma scale", "sd"},
	{"normal", "precision tau", "give sd, which is 1/sqrt(precision)"},
	{"maxent", "mu", "mean"},
	{"maxent", "sigma", "sd"},
	{"gumbel", "loc mode", "location"},
	{"gumbel", "mu", "give location if it is the mode, or mean if it is the mean"},
	{"gumbel", "sigma", "give scale if it divides x - location, or sd if it is the standard deviation"},
	{"gumbel", "median", "give location, which is median - 0.3665*scale"},
	{"gumbel", "rate", "give scale, which is 1/rate"},
	{"normal lognormal gumbel maxent", "std stdev stddev stddeviation standarddeviation", "sd"},
	{"normal lognormal gumbel maxent", "average avg", "mean"},
	{"normal lognormal gumbel maxent", "var variance sigma2", "give sd, which is the square root of the variance"},
	{"normal lognormal gumbel maxent", "cov cv rsd coefficientofvariation", "give sd, which is the coefficient of variation times the size of the mean"},
	{"exponential", "lambda", "give rate if the density is lambda*exp(-lambda*x), or mean if it is the mean"},
	{"exponential", "scale mu sd std mtbf mttf", "mean"},
	{"exponential", "median halflife", "give mean, which is median/log(2)"},
	{"gamma weibull", "k", "shape"},
	{"gamma", "alpha a", "shape"},
	{"gamma", "theta", "scale"},
	{"gamma", "rate", "give scale, which is 1/rate"},
	{"gamma", "lambda beta b", "give scale: the same number if the mean is shape times it, or its inverse if it is a rate"},
	{"gamma", "mean sd std var variance cov cv", "give shape, which is (mean/sd)^2, and scale, which is sd^2/mean"},
	{"weibull", "modulus", "shape"},
	{"weibull", "eta", "scale"},
	{"weibull", "lambda rate alpha beta a b c", "give shape and scale, such that P(X > x) = exp(-(x/scale)^shape)"},
	{"weibull", "median", "give scale, which is median/log(2)^(1/shape)"},
	{"student", "nu dof", "df"},
	{"student", "mu loc mean median mode", "location"},
	{"student", "sigma sd std var variance", "give scale, which is not the sd but sd*sqrt((df - 2)/df)"},
	{"beta", "a b", "give alpha and beta for the shapes, and min and max for the ends"},
	{"beta", "mean sd std var variance", "on [0, 1], give alpha: mean*n and beta: (1 - mean)*n, where n is mean*(1 - mean)/sd^2 - 1"},
	{"uniform loguniform", "a", "min"},
	{"uniform loguniform", "b", "max"},
	{"uniform", "mean sd std var variance", "give min and max, which are mean - sqrt(3)*sd and mean + sqrt(3)*sd"},
	{"uniform triangular beta", "loc scale", "give min and max, which for SciPy's loc and scale are loc and loc + scale"},
	{"triangular", "peak likeliest mostlikely", "mode"},
	{"triangular", "mean", "give mode, which is 3*mean - min - max"},
	{"uniform loguniform triangular beta maxent kde", "low lower minimum", "min"},
	{"uniform loguniform triangular beta maxent kde", "high upper maximum", "max"},
	{"lognormal exponential gamma weibull", "loc location shift offset", "this law starts at 0: add a shift where the model uses the input"},
	{"lognormal exponential gamma weibull", "min low lower minimum", "to cut the law, give truncate: [low, null]; to shift it, add the shift where the model uses the input"},
	{"normal lognormal exponential gamma weibull gumbel student", "min low lower minimum max high upper maximum bounds", "to cut the law, give truncate: [low, high], with null for an open side"},
	{"choice", "p probs probabilities", "weights"},
	{"gaussian-copula student-copula", "tau", "kendall"},
	{"gaussian-copula student-copula", "rho pearson", "give correlation if it is that of the copula's own variables, or spearman if it is that of the ranks"},
	{"student-copula", "nu dof", "df"},
	{"clayton-copula", "tau kendall", "give theta, which is 2*tau/(1 - tau)"},
	{"gumbel-copula", "tau kendall", "give theta, which is 1/(1 - tau)"},
}

// requireParameters is node.Keys for a law. The key that is nearest in spelling is
// seldom the same quantity, and a value moved to it would silently give another law.
func requireParameters(node *document.Node, family string, known ...string) *document.Node {
	return node.KeysWithHint(func(key string, known []string) string { return parameterHint(family, key, known) }, known...)
}

func parameterHint(family, key string, known []string) string {
	for _, other := range otherKeys {
		if !slices.Contains(strings.Fields(other.families), family) || !slices.Contains(strings.Fields(other.keys), plain(key)) {
			continue
		}
		if strings.Contains(other.hint, " ") {
			return "; " + other.hint
		}
		if slices.Contains(known, other.hint) {
			return document.DidYouMean(other.hint)
		}
	}
	return document.SuggestSlip(key, known)
}
