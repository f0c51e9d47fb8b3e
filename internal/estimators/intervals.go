package estimators

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"alea/internal/result"
)

// Psi is a statistic, as a function of the means of its support. It is written
// in complex numbers so that gradient can differentiate it.
type Psi func(u []complex128) complex128

// gradient takes complex steps (Squire and Trapp 1998), which subtract nothing
// and so are exact to rounding.
func gradient(psi Psi, u []complex128) []float64 {
	const step = 0x1p-200
	g := make([]float64, len(u))
	for i, mean := range u {
		u[i] = mean + complex(0, step)
		g[i] = imag(psi(u)) / step
		u[i] = mean
	}
	return g
}

// Intervals estimates statistics from the rows that a Means holds. It is valid
// until the next row is added.
type Intervals struct {
	means      *Means
	confidence float64
	// filled lists the batches that have rows, and counts how many.
	filled []int
	counts []float64
	rows   float64
	// The quantiles of Student's law for a mean of the rows, and of the batches.
	rowQuantile, batchQuantile float64
	// resamples has, for each bootstrap resample, the weight of each filled batch.
	resamples [][]float64
}

// Intervals prepares two-sided intervals at a confidence. It needs two rows.
func (m *Means) Intervals(confidence float64) *Intervals {
	v := &Intervals{means: m, confidence: confidence}
	for k, count := range m.Counts {
		if count > 0 {
			v.filled, v.counts = append(v.filled, k), append(v.counts, float64(count))
			v.rows += float64(count)
		}
	}
	v.rowQuantile = student(confidence, v.rows-1)
	v.batchQuantile = student(confidence, float64(len(v.filled)-1))
	if m.scheme.Kind == Bootstrap {
		v.drawResamples()
	}
	return v
}

func student(confidence, freedom float64) float64 {
	if freedom < 1 {
		return math.NaN()
	}
	return distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile((1 + confidence) / 2)
}

// Estimate returns statistics that read the same support, given by its position.
func (v *Intervals) Estimate(support int, statistics ...Psi) []result.Estimate {
	sums := v.gather(v.means.supports[support])
	mean := make([]complex128, len(sums))
	weigh(mean, sums, slices.Repeat([]float64{1 / v.rows}, len(v.filled)))
	products := v.means.products(support)
	var replicas [][]float64
	switch {
	case v.resamples != nil:
		replicas = evaluate(statistics, sums, v.resamples)
	case len(products) == 0:
		replicas = v.leaveOneOut(statistics, sums)
	}
	estimates := make([]result.Estimate, len(statistics))
	for i, psi := range statistics {
		value := real(psi(mean))
		switch {
		case v.resamples != nil:
			estimates[i] = v.percentiles(value, replicas[i])
		case len(products) == 0:
			estimates[i] = symmetric(value, jackknifeError(replicas[i]), v.batchQuantile)
		default:
			estimates[i] = symmetric(value, deltaError(gradient(psi, mean), mean, products, v.rows), v.rowQuantile)
		}
		// Two rows fix their own mean and variance, so they show no error in a ratio of those.
		if !estimates[i].HasInterval() || v.rows < 3 {
			estimates[i] = result.Value(value)
		}
	}
	return estimates
}

func symmetric(value, stderr, quantile float64) result.Estimate {
	return result.Interval(value, value-quantile*stderr, value+quantile*stderr, stderr)
}

// gather returns, for each component of a support, its sum in each filled batch.
func (v *Intervals) gather(support []int) [][]float64 {
	sums := slices.Collect(slices.Chunk(make([]float64, len(support)*len(v.filled)), len(v.filled)))
	for j, k := range v.filled {
		batch := v.means.batch(k)
		for i, component := range support {
			sums[i][j] = batch[component]
		}
	}
	return sums
}

func weigh(mean []complex128, sums [][]float64, weights []float64) {
	for i := range mean {
		mean[i] = complex(floats.Dot(sums[i], weights), 0)
	}
}

// evaluate returns each statistic under each weighting of the batches.
func evaluate(statistics []Psi, sums, weightings [][]float64) [][]float64 {
	replicas := slices.Collect(slices.Chunk(make([]float64, len(statistics)*len(weightings)), len(weightings)))
	mean := make([]complex128, len(sums))
	for r, weights := range weightings {
		weigh(mean, sums, weights)
		for i, psi := range statistics {
			replicas[i][r] = real(psi(mean))
		}
	}
	return replicas
}

// leaveOneOut returns each statistic without each batch.
func (v *Intervals) leaveOneOut(statistics []Psi, sums [][]float64) [][]float64 {
	totals := make([]float64, len(sums))
	for i := range sums {
		for _, sum := range sums[i] {
			totals[i] += sum
		}
	}
	replicas := make([][]float64, len(statistics))
	mean := make([]complex128, len(sums))
	for k, count := range v.counts {
		for i := range mean {
			mean[i] = complex((totals[i]-sums[i][k])/(v.rows-count), 0)
		}
		for i, psi := range statistics {
			replicas[i] = append(replicas[i], real(psi(mean)))
		}
	}
	return replicas
}

// spread is the mean square about the mean. gonum's sums depend in their last
// bit on where a slice lies in memory, which a result must not.
func spread(values []float64) float64 {
	var mean, squares float64
	for i, value := range values {
		step := value - mean
		mean += step / float64(i+1)
		squares += step * (value - mean)
	}
	return squares / float64(len(values))
}

// deltaError is the root of gᵀ Γ g / N, with Γ the covariance of U (Janon et al. 2014).
func deltaError(g []float64, mean []complex128, products []float64, rows float64) float64 {
	var variance float64
	for i := range g {
		for j := range i + 1 {
			term := g[i] * g[j] * (products[j]/rows - real(mean[i])*real(mean[j]))
			if j < i {
				term *= 2
			}
			variance += term
		}
		products = products[i+1:]
	}
	return math.Sqrt(max(variance, 0) / (rows - 1))
}

// drawResamples draws batches with replacement. While no batch holds more than
// one row, that is Efron's (1979) bootstrap.
func (v *Intervals) drawResamples() {
	v.resamples = make([][]float64, int(min(max(40/(1-v.confidence), 1000), 10000)))
	for r := range v.resamples {
		key, weights := v.means.scheme.Key.Derive(r), make([]float64, len(v.filled))
		for draw := range weights {
			weights[key.Below(draw, len(weights))]++
		}
		floats.Scale(1/floats.Dot(weights, v.counts), weights)
		v.resamples[r] = weights
	}
}

// percentiles is the expanded percentile interval (Hesterberg 2015), which makes
// up for the narrowness of the plain one when the batches are few.
func (v *Intervals) percentiles(value float64, replicas []float64) result.Estimate {
	batches := float64(len(v.filled))
	widening := math.Sqrt(batches / (batches - 1))
	tail := distuv.UnitNormal.CDF(-widening * v.batchQuantile)
	slices.Sort(replicas)
	undefined := 0
	for undefined < len(replicas) && math.IsNaN(replicas[undefined]) {
		undefined++
	}
	if batches < 2 || float64(undefined) > tail*float64(len(replicas)) {
		return result.Value(value)
	}
	replicas = replicas[undefined:]
	return result.Interval(value, stat.Quantile(tail, stat.Empirical, replicas, nil),
		stat.Quantile(1-tail, stat.Empirical, replicas, nil), widening*math.Sqrt(spread(replicas)))
}
