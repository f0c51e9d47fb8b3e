package reference

import (
	"math"

	"alea/internal/law"
	"alea/internal/result"
)

// CorrelationCase is a model of independent inputs whose correlations with y are
// known. One that has no closed form is NaN.
type CorrelationCase struct {
	Model
	Pearson, Spearman []float64
}

// CorrelationCases lists nonlinear models, on which the normal theory's intervals fail.
func CorrelationCases() []CorrelationCase {
	const a, b = 0.4, -0.3
	normals, sd := Alike(3, law.Normal{SD: 1}), math.Sqrt(math.Expm1(a*a+b*b))
	grade := func(slope float64) float64 { return 6 / math.Pi * math.Asin(slope/math.Hypot(a, b)/2) } // Pearson (1907)
	ishigami := Ishigami().Moments()
	return []CorrelationCase{
		{
			scalar("exp(0.4 u1 - 0.3 u2)", normals, func(u []float64) float64 { return math.Exp(a*u[0] + b*u[1]) }),
			[]float64{a / sd, b / sd, 0}, []float64{grade(a), grade(b), 0},
		},
		{
			scalar("u1 (1 + u2)", normals, func(u []float64) float64 { return u[0] * (1 + u[1]) }),
			[]float64{1 / math.Sqrt2, 0, 0}, []float64{math.NaN(), 0, 0},
		},
		{
			ishigami.Model,
			[]float64{(1 + math.Pow(math.Pi, 4)/50) / (math.Pi * math.Sqrt(ishigami.Variance/3)), 0, 0}, []float64{math.NaN(), 0, 0},
		},
	}
}

// Compare pairs each estimate whose true value is known with that value. With
// independent inputs, the correlations give all the others.
func (c CorrelationCase) Compare(found *result.Output) (comparisons []Comparison) {
	add := func(kind, input string, estimate result.Estimate, truth float64) {
		if !math.IsNaN(truth) {
			comparisons = append(comparisons, Comparison{"y", kind, input, estimate, truth})
		}
	}
	family := func(kinds [4]string, truth []float64, plain, standardised, partial result.Map[result.Estimate], r2 *result.Estimate) {
		explained := 0.0
		for _, r := range truth {
			explained += r * r
		}
		for i, r := range truth {
			add(kinds[0], plain[i].Name, plain[i].Value, r)
			add(kinds[1], plain[i].Name, standardised[i].Value, r)
			if r != 0 {
				r /= math.Sqrt(1 - explained + r*r)
			}
			add(kinds[2], plain[i].Name, partial[i].Value, r)
		}
		add(kinds[3], "", *r2, explained)
	}
	family([4]string{"pearson", "src", "pcc", "r2"}, c.Pearson, found.Pearson, found.SRC, found.PCC, found.R2)
	family([4]string{"spearman", "srrc", "prcc", "rank_r2"}, c.Spearman, found.Spearman, found.SRRC, found.PRCC, found.RankR2)
	return comparisons
}
