// Package orthogonal holds the orthonormal polynomials of an input's law, and
// its Gauss rules.
//
// All is computed in the standardised variable z = (x - mean) / sd, so that a
// narrow law far from 0 costs no digits, and with plain loops, so that the same
// law always gives the same bits.
package orthogonal

import (
	"errors"
	"math"

	"alea/internal/law"
)

// MaxDegree is the highest degree of a law's family.
const MaxDegree = 64

// ErrHierarchical refuses a law that is known only given other inputs.
var ErrHierarchical = errors.New("its law depends on other inputs")

// Family is the orthonormal polynomials of one law. With p[-1] = 0 and p[0] = 1,
//
//	B[k+1] p[k+1](z) = (z - A[k]) p[k](z) - B[k] p[k-1](z).
//
// It never changes, and is safe for concurrent use.
type Family struct {
	// Mean and SD define z. Each is NaN if the law has none.
	Mean, SD float64
	// A[k] needs the moment of order 2k + 1 and B[k] that of order 2k, so A is as
	// long as B or one shorter. B[0] is 0.
	A, B []float64

	// atoms is the whole law, if it takes finitely many values.
	atoms     Rule
	low, high float64
}

// New returns the family of a law, up to the highest degree that it supports.
// A law with no closed form costs some thousands of quantiles.
func New(marginal law.Marginal) (*Family, error) { return UpTo(marginal, MaxDegree) }

// Legendre returns the family of the uniform law on [-1, 1], up to any degree.
func Legendre(degree int) *Family {
	f := classical(law.Uniform{Min: -1, Max: 1}, degree)
	f.low, f.high = -1, 1
	return f
}

// UpTo is New that stops at a degree, for the same numbers at less cost.
func UpTo(marginal law.Marginal, degree int) (*Family, error) {
	if (law.Input{Law: marginal}).Hierarchical() {
		return nil, ErrHierarchical
	}
	degree = min(degree, MaxDegree)
	f := classical(marginal, degree)
	if f == nil {
		f = discretise(marginal).family(degree)
	}
	f.low, f.high = law.Support(marginal)
	if choice, is := marginal.(law.Choice); is {
		f.atoms.Nodes, f.atoms.Weights = choice.Atoms()
	}
	return f, nil
}

// Degree is the highest degree that the law supports. It is below MaxDegree for
// a law with few moments (degree k needs that of order 2k), with few values (k + 1
// of them), or with a tail so long that floating point cannot follow it. It is 0
// for a law with no variance.
func (f *Family) Degree() int { return len(f.B) - 1 }

// Evaluate fills dst with the polynomials of degree 0 to len(dst) - 1, which is
// at most Degree, at the input's value x.
func (f *Family) Evaluate(dst []float64, x float64) { f.standard(dst, (x-f.Mean)/f.SD) }

func (f *Family) standard(dst []float64, z float64) {
	before, p := 0.0, 1.0
	for k := range dst {
		if k > 0 {
			before, p = p, ((z-f.A[k-1])*p-f.B[k-1]*before)/f.B[k]
		}
		dst[k] = p
	}
}

// Shape returns the means of z³ and z⁴. Each is NaN if the law has none.
func (f *Family) Shape() (skewness, kurtosis float64) {
	switch {
	case len(f.A) < 2:
		return math.NaN(), math.NaN()
	case len(f.B) > 2:
		return f.A[1], 1 + f.A[1]*f.A[1] + f.B[2]*f.B[2]
	case len(f.atoms.Nodes) == 2:
		return f.A[1], 1 + f.A[1]*f.A[1]
	}
	return f.A[1], math.NaN()
}

// classical returns the family of a law whose recurrence has a closed form
// (Gautschi 2004, table 1.1), or nil.
func classical(marginal law.Marginal, degree int) *Family {
	zero, all := func(float64) float64 { return 0 }, math.Inf(1)
	switch l := marginal.(type) {
	case law.Normal: // Hermite
		return tabulate(degree, l.Mean, l.SD, all, zero, math.Sqrt)
	case law.Uniform: // Legendre
		return tabulate(degree, l.Quantile(law.Phi(0)), (l.Max-l.Min)/math.Sqrt(12), all, zero,
			func(k float64) float64 { return k * math.Sqrt(3/(4*k*k-1)) })
	case law.Seed: // to rounding
		return classical(law.Uniform{Min: -0.5, Max: l.Quantile(law.Probability{P: 1}) + 0.5}, degree)
	case law.Exponential:
		return classical(law.Gamma{Shape: 1, Scale: 1 / l.Rate}, degree)
	case law.Gamma: // Laguerre
		root := math.Sqrt(l.Shape)
		return tabulate(degree, l.Shape*l.Scale, root*l.Scale, all,
			func(k float64) float64 { return 2 * k / root },
			func(k float64) float64 { return math.Sqrt(k * (k - 1 + l.Shape) / l.Shape) })
	case law.Student: // Romanovski
		df := l.DF
		return tabulate(degree, l.Location, l.Scale*math.Sqrt(df/(df-2)), df, zero,
			func(k float64) float64 { return math.Sqrt(k * (df - k + 1) / (df - 2*k + 2) * (df - 2) / (df - 2*k)) })
	}
	return nil
}

// tabulate makes the family of a law that has the moments below an order.
func tabulate(degree int, mean, sd, order float64, a, b func(k float64) float64) *Family {
	f := &Family{Mean: math.NaN(), SD: math.NaN(), B: []float64{0}}
	for k := 0.0; k <= float64(degree); k++ {
		if k > 0 && 2*k < order {
			f.SD, f.B = sd, append(f.B, b(k))
		}
		if 2*k+1 < order {
			f.Mean, f.A = mean, append(f.A, a(k))
		}
	}
	return f
}
