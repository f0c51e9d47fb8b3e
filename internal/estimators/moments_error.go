package estimators

import (
	"math"
	"slices"
)

// momentCells are the cells that hold a run. A statistic's error is to first order
// a sum of terms, one a cell, which add up to 0 in the sample.
type momentCells struct {
	*Moments
	filled []int
	// mass is that of all the cells. The first heads of them, of headMass, are
	// independent or hold one row each.
	mass, headMass float64
	heads          int
	// control has the terms of the control's mean.
	control     []float64
	controlMean float64
	// unseen is the square of the weight that the sample lacks, beyond what chance explains.
	unseen float64
	// units is the number of independent sums: cells, or replicates.
	units int
	// quantile is Student's, and inflation makes up for what was fitted.
	quantile, inflation float64
}

func (m *Moments) filledCells(confidence float64) *momentCells {
	c := &momentCells{Moments: m}
	sets := make([]bool, m.spec.Replicates)
	for k := range len(m.Cells) / m.stride {
		mass := m.Cells[k*m.stride]
		if mass == 0 {
			continue
		}
		c.filled, c.mass = append(c.filled, k), c.mass+mass
		if k < m.head {
			c.heads, c.headMass = c.heads+1, c.mass
		}
		if len(sets) == 0 {
			c.units++
		} else if !sets[k%len(sets)] {
			sets[k%len(sets)] = true
			c.units++
		}
	}
	c.controlMean, c.control = c.average(1)
	freedom, leverage := float64(c.units-1), 0.0
	squares := innerProduct(c.control, c.control)
	if m.spec.Weighted {
		c.unseen = max(c.controlMean*c.controlMean-16*squares, 0)
	}
	if squares > 0 && len(sets) == 0 {
		freedom, leverage = freedom-1, c.controlMean*c.controlMean/((squares+c.unseen)*c.mass)
	}
	c.quantile, c.inflation = student(confidence, freedom), math.Sqrt((1+leverage)*float64(c.units)/freedom)
	return c
}

// average returns the mean of one of the sums in a cell, and its terms.
func (c *momentCells) average(at int) (mean float64, terms []float64) {
	for _, k := range c.filled {
		mean += c.Cells[k*c.stride+at]
	}
	mean /= c.mass
	terms = make([]float64, len(c.filled))
	for i, k := range c.filled {
		terms[i] = (c.Cells[k*c.stride+at] - mean*c.Cells[k*c.stride]) / c.mass
	}
	return mean, terms
}

// slope is the coefficient of the control that leaves the least variance
// (Lavenberg and Welch 1981). Weight that the sample lacks counts as one more run,
// like the heaviest ones, so that no line is drawn far beyond the weights seen.
func (c *momentCells) slope(at int, terms []float64) float64 {
	control := c.control[:c.heads]
	products, squares := innerProduct(control, terms), innerProduct(control, control)
	if c.unseen > 0 {
		var sum, norm float64
		for _, k := range c.filled {
			cell := c.Cells[k*c.stride:]
			weight := cell[0] + cell[1]
			sum, norm = sum+weight*cell[at], norm+weight*weight
		}
		products, squares = products+c.unseen*sum/norm, squares+c.unseen
	}
	if squares > 0x1p-80*c.controlMean*c.controlMean/c.mass {
		return products / squares
	}
	return 0
}

// subtract takes a multiple of the control from a mean and from its terms.
func (c *momentCells) subtract(slope, mean float64, terms []float64) float64 {
	for i, control := range c.control {
		terms[i] -= slope * control
	}
	return mean - slope*c.controlMean
}

// meanError describes the error of a mean.
type meanError struct {
	stderr, quantile, skewness float64
	// below and above allow for what the sample is too small to show.
	below, above float64
}

// margins says how far the interval reaches on each side.
func (e meanError) margins() (below, above float64) {
	below, above = skewedQuantiles(e.quantile, e.skewness)
	return math.Hypot(below*e.stderr, e.below), math.Hypot(above*e.stderr, e.above)
}

// skewedQuantiles lengthens the side of a Student interval towards which the
// estimate is skewed, by the first term of its Edgeworth series (Johnson 1978).
// The other side is not shortened, since that skewness is itself uncertain.
func skewedQuantiles(quantile, skewness float64) (below, above float64) {
	const most = 3 // the series means nothing at the quantiles of very few replicates
	shift := skewness * (2*min(quantile, most)*min(quantile, most) + 1) / 6
	return quantile + max(-shift, 0), quantile + max(shift, 0)
}

// sumSkewness returns the root of the sum of squares of centred terms, and the
// skewness of their sum.
func sumSkewness(terms []float64) (norm, skewness float64) {
	norm = math.Sqrt(innerProduct(terms, terms))
	for _, term := range terms {
		if share := term / norm; norm > 0 {
			skewness += share * share * share
		}
	}
	return norm, skewness
}

func (c *momentCells) errorOf(terms []float64) meanError {
	sums := terms
	if c.spec.Replicates > 0 {
		sums = make([]float64, c.spec.Replicates)
		for i, k := range c.filled {
			sums[k%len(sums)] += terms[i]
		}
	}
	norm, skewness := sumSkewness(sums)
	e := meanError{stderr: norm * c.inflation, quantile: c.quantile, skewness: skewness}
	sorted := slices.Clone(terms[:c.heads])
	slices.Sort(sorted)
	count := tailCount(len(sorted))
	if count == 0 {
		return e
	}
	last, growth, step := len(sorted)-1, c.mass/c.headMass, 0.0
	// Even points put nearly the same number of runs on each side of a jump in
	// every replicate, so the replicates may agree and all be a few runs off.
	for i := count; c.spec.Replicates > 0 && i < last-count; i++ {
		step = max(step, stepRuns*(sorted[i+1]-sorted[i]))
	}
	e.below = math.Hypot(step, unseenTail(sorted[:count], sorted[count], -1, growth))
	e.above = math.Hypot(step, unseenTail(sorted[last-count+1:], sorted[last-count], 1, growth))
	return e
}

// stepRuns is how many runs may be on the wrong side of a jump.
const stepRuns = 3

// tailCount is how many of so many terms make a tail.
func tailCount(terms int) int { return min(16, (terms+7)/8, terms/2) }

// unseenTail allows for the values beyond those drawn. A sample that lacks them has
// both a low mean and a low error, which is how plain intervals fail. It is a
// multiple of the excess of the most extreme terms over the next, and grows with
// the index of a Pareto tail fitted to them. The sample is growth times the rows
// that gave the terms. The constants are empirical: see docs/calibration.md.
func unseenTail(extremes []float64, threshold, side, growth float64) float64 {
	const multiple, heaviest = 8, 0.6
	var excess, total float64
	for _, term := range extremes {
		excess, total = excess+side*(term-threshold), total+math.Abs(term)
	}
	if !(excess > 0) {
		return 0
	}
	index := min(excess/total, heaviest)
	return multiple * index * index * excess * math.Pow(growth, index)
}

// innerProduct is vector.Dot on four running sums, which is quicker for long columns.
func innerProduct(a, b []float64) float64 {
	var s0, s1, s2, s3 float64
	for b = b[:len(a)]; len(a) >= 4 && len(b) >= 4; a, b = a[4:], b[4:] {
		s0, s1, s2, s3 = s0+a[0]*b[0], s1+a[1]*b[1], s2+a[2]*b[2], s3+a[3]*b[3]
	}
	for i, value := range a {
		s0 += value * b[i]
	}
	return s0 + s1 + s2 + s3
}
