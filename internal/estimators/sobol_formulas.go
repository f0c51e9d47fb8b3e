package estimators

import "math/cmplx"

// covariances are those of an output at A (a), at B (b), and of its step d from
// A to a mixed matrix, where the output is e = a + d. Working with the step keeps
// the digits of a small index, and makes that of an unused input exactly 0.
type covariances struct{ aa, bb, ab, dd, ad, bd complex128 }

func (c covariances) ee() complex128 { return c.aa + 2*c.ad + c.dd }
func (c covariances) ae() complex128 { return c.aa + c.ad }
func (c covariances) be() complex128 { return c.ab + c.bd }

// Estimator is a pair of formulas for partial variances, and the variance that
// divides them into indices.
type Estimator struct {
	Name                   string
	first, total, variance func(c covariances) complex128
}

// Estimators lists the estimators of Sobol' indices, the default first.
var Estimators = []Estimator{
	{"auto", mauntzKucherenkoFirst, jansenTotal, pooledVariance},
	{"saltelli", saltelliFirst, saltelliTotal, varianceOfA},
	{"jansen", jansenFirst, jansenTotal, varianceOfA},
	{"mauntz-kucherenko", mauntzKucherenkoFirst, mauntzKucherenkoTotal, varianceOfA},
	{"martinez", martinezFirst, martinezTotal, varianceOfA},
}

func varianceOfA(c covariances) complex128    { return c.aa }
func pooledVariance(c covariances) complex128 { return (c.aa + c.bb) * 0.5 }

// Saltelli 2002.
func saltelliFirst(c covariances) complex128 { return c.be() }
func saltelliTotal(c covariances) complex128 { return c.aa - c.ae() }

// Jansen 1999.
func jansenFirst(c covariances) complex128 { return c.aa - (c.ee()-2*c.be()+c.bb)*0.5 }
func jansenTotal(c covariances) complex128 { return c.dd * 0.5 }

// Sobol', Tarantola, Gatelli, Kucherenko and Mauntz 2007.
func mauntzKucherenkoFirst(c covariances) complex128 { return c.bd }
func mauntzKucherenkoTotal(c covariances) complex128 { return -c.ad }

// Martinez 2011; see Baudin et al. 2016.
func martinezFirst(c covariances) complex128 { return c.aa * correlation(c.be(), c.bb, c.ee()) }
func martinezTotal(c covariances) complex128 { return c.aa * (1 - correlation(c.ae(), c.aa, c.ee())) }

func correlation(xy, xx, yy complex128) complex128 {
	if real(xx) <= 0 || real(yy) <= 0 {
		return cmplx.NaN()
	}
	return xy / cmplx.Sqrt(xx*yy)
}
