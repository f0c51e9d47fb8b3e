package reference

import (
	"context"
	"math"

	"alea/internal/analysis"
	"alea/internal/document"
	"alea/internal/law"
	"alea/internal/result"
)

// MomentCase is a model whose output y has a known mean and variance.
type MomentCase struct {
	Model
	Mean, Variance float64
}

// ExpOfUniform is exp(x) on U(0, 1), the textbook case of variance reduction.
func ExpOfUniform() MomentCase {
	const mean = math.E - 1
	model := scalar("exp(x)", Alike(1, law.Uniform{Max: 1}), func(x []float64) float64 { return math.Exp(x[0]) })
	return MomentCase{model, mean, (math.E*math.E-1)/2 - mean*mean}
}

// LogNormal is exp(u) for a standard normal u, of skewness 6.2 and kurtosis 114.
func LogNormal() MomentCase {
	model := scalar("lognormal", Alike(1, law.Normal{SD: 1}), func(u []float64) float64 { return math.Exp(u[0]) })
	return MomentCase{model, math.Sqrt(math.E), math.E * (math.E - 1)}
}

// Exceedance is 1 where a standard normal input passes a threshold, and else 0.
func Exceedance(threshold float64) MomentCase {
	model := scalar("step", Alike(1, law.Normal{SD: 1}), func(u []float64) float64 {
		if u[0] > threshold {
			return 1
		}
		return 0
	})
	return MomentCase{model, tail(threshold), tail(threshold) * tail(-threshold)}
}

// Moments returns the case of the first output.
func (c IndexCase) Moments() MomentCase {
	_, variance := c.indices(0)
	return MomentCase{c.Model, c.Means[0], variance}
}

// MomentCases lists the cases on which moments are checked, from mild to very skewed.
func MomentCases() []MomentCase {
	squares := scalar("chi-square", Alike(2, law.Normal{SD: 1}), func(u []float64) float64 { return u[0]*u[0] + u[1]*u[1] })
	return []MomentCase{ExpOfUniform(), Ishigami().Moments(), Beam().Moments(), {squares, 2, 4}, Exceedance(1.5), LogNormal()}
}

// AnalyseDrawing is Analyse for options that name a law to draw from. Only a
// campaign file can spell one out, so this one stands for whatever they say.
func (m Model) AnalyseDrawing(other law.Marginal, seed int, options string) (*result.Analysis, error) {
	method, err := m.decode(options, analysis.Problem{
		Seed: seed, DecodeLaw: func(*document.Node) (law.Input, bool) { return law.Input{Law: other}, true },
	})
	if err != nil {
		return nil, err
	}
	return method.Run(context.Background(), Session(Evaluator{Model: m}, Checkpoints(nil)))
}
