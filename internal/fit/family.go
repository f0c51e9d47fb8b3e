package fit

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"alea/internal/law"
)

// Methods are the ways to estimate a law.
var Methods = []string{"likelihood", "moments", "map", "posterior"}

// otherNames are what textbooks and other tools call the methods, in lower-case letters alone.
var otherNames = map[string][]string{
	"likelihood": {"mle", "ml", "maximumlikelihood", "maxlikelihood"},
	"moments":    {"mom", "mm", "mme", "moment", "methodofmoments"},
	"map":        {"maximumaposteriori"},
	"posterior":  {"bayes", "bayesian", "predictive", "posteriorpredictive"},
}

// MethodNamed returns the one of Methods that a word stands for, such as MLE.
func MethodNamed(word string) (method string, known bool) {
	letters := strings.NewReplacer("-", "", "_", "", " ", "").Replace(strings.ToLower(word))
	for _, method := range Methods {
		if letters == method || slices.Contains(otherNames[method], letters) {
			return method, true
		}
	}
	return "", false
}

// Model is a family of laws to fit.
type Model struct {
	Family string
	// Min and Max are the bounds of a beta law, which are known and not fitted.
	Min, Max float64
}

// An estimator returns the fitted parameters, in the order of the model's Form.
type estimator func(*Sample) []float64

type estimators struct{ likelihood, moments estimator }

func (m Model) estimators() estimators {
	return map[string]estimators{
		"uniform":     {extremes, uniformMoments},
		"loguniform":  {extremes, logUniformMoments},
		"normal":      {meanAndSD, meanAndSD},
		"lognormal":   {logNormalLikelihood, logNormalMoments},
		"triangular":  {triangularLikelihood, triangularMoments},
		"exponential": {inverseMean, inverseMean},
		"gamma":       {gammaLikelihood, gammaMoments},
		"weibull":     {weibullLikelihood, weibullMoments},
		"beta":        {m.betaLikelihood, m.betaMoments},
		"gumbel":      {gumbelLikelihood, gumbelMoments},
		"student":     {studentLikelihood, studentMoments},
	}[m.Family]
}

// Form is the way in which the model's parameters are given, unless a prior names others.
func (m Model) Form() law.Form {
	if m.Family == "lognormal" {
		return law.Forms(m.Family)[1]
	}
	return law.Forms(m.Family)[0]
}

// Fitted names the parameters of a form that come from the data.
func Fitted(form law.Form) []string {
	if form.Family == "beta" {
		return form.Names[:2]
	}
	return form.Names
}

// admits says why no law of the family can have given the sample.
func (m Model) admits(s *Sample) error {
	// Past this, gamma and beta laws are normal ones that are slow to compute.
	const narrowest = 3e-4
	count := func(outside func(float64) bool) int {
		return len(s.sorted) - len(slices.DeleteFunc(slices.Clone(s.sorted), outside))
	}
	room := s.mean
	switch m.Family {
	case "exponential":
		if s.least() < 0 {
			return fmt.Errorf("the law has no negative values, but the data have %d, down to %.6g", count(func(x float64) bool { return x < 0 }), s.least())
		}
	case "loguniform", "lognormal", "gamma", "weibull":
		if s.least() <= 0 {
			return fmt.Errorf("the law has only positive values, but the data have %d that are zero or negative, down to %.6g",
				count(func(x float64) bool { return x <= 0 }), s.least())
		}
	case "beta":
		if !(m.Min < m.Max) {
			return fmt.Errorf("min must be below max, got min %v and max %v", m.Min, m.Max)
		}
		if room = min(s.mean-m.Min, m.Max-s.mean); s.least() <= m.Min || s.most() >= m.Max {
			return fmt.Errorf("the data must lie strictly between the law's min and max, which are %v and %v; give wider ones", m.Min, m.Max)
		}
	}
	if (m.Family == "gamma" || m.Family == "beta") && s.sd < narrowest*room {
		return errors.New("the sd is so small beside the mean that the law would be a normal one; fit that")
	}
	return nil
}

// Estimate is a law fitted to a sample.
type Estimate struct {
	Form law.Form
	// Values has one entry for each of the form's names. For a posterior they are medians.
	Values []float64
	// Low and High, for a posterior, bound each value's central 95% credible interval.
	Low, High []float64
	// Law, for a posterior, is that of a new value: the parameters' uncertainty widens it.
	Law law.Marginal
}

// Fit estimates a law by one of the Methods. Only map and posterior use the prior.
func (m Model) Fit(s *Sample, method string, prior Prior) (Estimate, error) {
	if err := m.admits(s); err != nil {
		return Estimate{}, noLaw(m.Family, err)
	}
	if method == "moments" {
		return m.estimate(m.estimators().moments(s))
	}
	likeliest, err := m.estimate(m.estimators().likelihood(s))
	if err != nil || method == "likelihood" || method == "map" && len(prior) == 0 {
		return likeliest, err
	}
	p, err := newPosterior(s, likeliest, prior, method == "posterior")
	switch {
	case err != nil:
		return Estimate{}, err
	case method == "map":
		return p.mode()
	}
	return p.integrate()
}

func (m Model) estimate(values []float64) (Estimate, error) {
	if slices.ContainsFunc(values, math.IsNaN) {
		return Estimate{}, noLaw(m.Family, errors.New("the values are too extreme to compute its parameters"))
	}
	if m.Family == "beta" {
		values = append(values, m.Min, m.Max)
	}
	return newEstimate(m.Form(), values)
}

func newEstimate(form law.Form, values []float64) (Estimate, error) {
	fitted, err := form.New(values...)
	if err != nil {
		return Estimate{}, noLaw(form.Family, errors.New(err.Error())) // no key is at fault
	}
	return Estimate{Form: form, Values: values, Law: fitted}, nil
}

// noLaw wraps the reason, which Rank shows alone beside the family's name.
func noLaw(family string, reason error) error {
	return fmt.Errorf("no %s law fits: %w", family, reason)
}

// Excludes reports whether the law rules out some of the sample, as one fitted by moments may.
func (e Estimate) Excludes(s *Sample) bool {
	low, high := law.Support(e.Law)
	return s.least() < low || s.most() > high
}

func (s *Sample) logLikelihood(l law.Marginal) float64 { return s.n * s.average(l.LogDensity) }

// positiveRoot solves an increasing function of a positive number.
func positiveRoot(guess float64, f func(float64) float64) float64 {
	return law.Root(f, guess, guess/8, guess*1e-30, math.Inf(1))
}
