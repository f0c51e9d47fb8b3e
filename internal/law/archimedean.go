package law

import "math"

// An Archimedean copula is ψ(t₀ + t₁ + …), where ψ(tₖ) is the k-th level. Given
// k levels whose t add up to s, the next has the CDF ψ⁽ᵏ⁾(s + t) / ψ⁽ᵏ⁾(s)
// (Nelsen 2006). The derivatives are in Hofert, Mächler and McNeil (2012). Here
// they are arranged as logarithms and sums of positive terms, so that neither
// tail loses digits.

// clayton has ψ(t) = (1 + t)^(-1/θ). The next level's CDF is e^(-(1/θ + k) y),
// where y is the growth of log(1 + s).
type clayton struct{ theta float64 }

func (c clayton) couple(levels []Probability) {
	logSum := c.theta * levels[0].minusLog()
	for k := 1; k < len(levels); k++ {
		y := levels[k].minusLog() / (1/c.theta + float64(k))
		levels[k] = fromMinusLog(rescale(y, logSum) / c.theta)
		logSum += y
	}
}

func (c clayton) decouple(levels []Probability) {
	logSum := c.theta * levels[0].minusLog()
	for k := 1; k < len(levels); k++ {
		y := rescale(c.theta*levels[k].minusLog(), -logSum)
		levels[k] = fromMinusLog(y * (1/c.theta + float64(k)))
		logSum += y
	}
}

// rescale returns log(1 + (e^y - 1) e^logFactor), or -Inf where that is undefined.
func rescale(y, logFactor float64) float64 {
	if y > 0 {
		return softplus(logExpm1(y) + logFactor)
	}
	if change := math.Expm1(y) * math.Exp(logFactor); change > -0.5 {
		return math.Log1p(change)
	}
	if rest := math.Exp(y+logFactor) - math.Expm1(logFactor); rest > 0 || math.IsNaN(y) {
		return math.Log(rest)
	}
	return math.Inf(-1)
}

// gumbelCopula has ψ(t) = exp(-t^α), with α = 1/θ. Its k-th derivative is
// ±ψ(t) t^-k times a polynomial in x = t^α. Here y is the growth of log s.
type gumbelCopula struct {
	alpha       float64
	polynomials polynomials
}

func newGumbelCopula(theta float64, size int) gumbelCopula {
	alpha := 1 / theta
	return gumbelCopula{alpha, newPolynomials(size, func(k, power float64) (same, lower float64) {
		return k - alpha*power, alpha
	})}
}

func (g gumbelCopula) next(k int, logX float64, weights []float64) decay {
	return decay{
		weights: g.polynomials.shares(k, logX, weights), rate: float64(k) - g.alpha, rateStep: -g.alpha,
		growth: g.alpha, logSize: logX,
	}
}

func (g gumbelCopula) couple(levels []Probability) {
	logX, weights := math.Log(levels[0].minusLog()), make([]float64, len(levels))
	for k := 1; k < len(levels); k++ {
		y := g.next(k, logX, weights).inverse(levels[k].minusLog())
		levels[k] = fromMinusLog(math.Exp(logX + g.alpha*logExpm1(y)))
		logX += g.alpha * y
	}
}

func (g gumbelCopula) decouple(levels []Probability) {
	logX, weights := math.Log(levels[0].minusLog()), make([]float64, len(levels))
	for k := 1; k < len(levels); k++ {
		y := softplus((math.Log(levels[k].minusLog()) - logX) / g.alpha)
		h, _ := g.next(k, logX, weights).at(y)
		levels[k] = fromMinusLog(h)
		logX += g.alpha * y
	}
}

// frank has ψ(t) = -log(1 - z) / θ, with z = (1 - e^-θ) e^-t. Its derivatives
// are polynomials in the odds of z. Here y is the fall of their logarithm, and
// m is e^t - 1.
type frank struct {
	theta       float64 // positive
	mirrored    bool    // a negative θ mirrors the first of the two levels
	polynomials polynomials
}

func newFrank(theta float64, size int) frank {
	return frank{math.Abs(theta), theta < 0, newPolynomials(size, func(_, power float64) (same, lower float64) {
		return power, power - 1
	})}
}

func (f frank) firstLogOdds(level Probability) float64 {
	if f.mirrored {
		level = level.complement()
	}
	return logExpm1(f.theta * level.P)
}

func (f frank) next(k int, logOdds float64, weights []float64) decay {
	return decay{weights: f.polynomials.shares(k, logOdds, weights), rate: 1, rateStep: 1}
}

func (f frank) couple(levels []Probability) {
	logOdds, weights := f.firstLogOdds(levels[0]), make([]float64, len(levels))
	for k := 1; k < len(levels); k++ {
		y := f.next(k, logOdds, weights).inverse(levels[k].minusLog())
		logM := logExpm1(y) - softplus(logOdds)
		levels[k] = Probability{
			softplus(logExpm1(f.theta)-softplus(logM+f.theta)) / f.theta,
			softplus(logExpm1(f.theta)-softplus(-logM)) / f.theta,
		}
		logOdds -= y
	}
}

func (f frank) decouple(levels []Probability) {
	logOdds, weights := f.firstLogOdds(levels[0]), make([]float64, len(levels))
	for k := 1; k < len(levels); k++ {
		logM := math.Log(-math.Expm1(-f.theta*levels[k].Q)) - logExpm1(f.theta*levels[k].P)
		y := softplus(logM + softplus(logOdds))
		h, _ := f.next(k, logOdds, weights).at(y)
		levels[k] = fromMinusLog(h)
		logOdds -= y
	}
}

// polynomials holds, for each k from 1, the logarithms of the coefficients of
// x, x², … x^k.
type polynomials [][]float64

// newPolynomials starts from x. A coefficient of polynomial k + 1 is a sum of two
// of polynomial k, those of the same power and of the one lower, with these factors.
func newPolynomials(size int, factors func(k, power float64) (same, lower float64)) polynomials {
	table := polynomials{nil, {0}}
	for k := 1; k < size-1; k++ {
		row := make([]float64, k+1)
		for i := range row {
			same, lower := factors(float64(k), float64(i+1))
			row[i] = math.Inf(-1)
			if i < k {
				row[i] = math.Log(same) + table[k][i]
			}
			if i > 0 {
				row[i] = logAdd(row[i], math.Log(lower)+table[k][i-1])
			}
		}
		table = append(table, row)
	}
	return table
}

// shares returns, in the buffer, the part of each term in polynomial k at x.
func (p polynomials) shares(k int, logX float64, buffer []float64) []float64 {
	shares, top, total := buffer[:k], math.Inf(-1), 0.0
	for i, coefficient := range p[k] {
		shares[i] = coefficient + float64(i)*logX
		top = max(top, shares[i])
	}
	for i := range shares {
		shares[i] = math.Exp(shares[i] - top)
		total += shares[i]
	}
	for i := range shares {
		shares[i] /= total
	}
	return shares
}

// decay is minus the logarithm of a conditional CDF, as a function of y > 0:
//
//	e^logSize (e^(growth y) - 1) - log Σ weights[i] e^(-(rate + i rateStep) y)
type decay struct {
	weights         []float64
	rate, rateStep  float64
	growth, logSize float64
}

func (d decay) at(y float64) (h, derivative float64) {
	var sum Probability
	for i, weight := range d.weights {
		rate := d.rate + float64(i)*d.rateStep
		term := fromMinusLog(rate * y)
		sum.P += weight * term.P
		sum.Q += weight * term.Q
		derivative += weight * term.P * rate
	}
	growing := math.Exp(d.logSize + logExpm1(d.growth*y))
	return growing + sum.minusLog(), d.growth*(growing+math.Exp(d.logSize)) + derivative/sum.P
}

func (d decay) inverse(h float64) float64 {
	_, start := d.at(0)
	return halleyRoot(h/start, func(y float64) (value, slope, bend float64) {
		reached, derivative := d.at(y)
		return logRatio(reached, h), y * derivative / reached, 0
	})
}
