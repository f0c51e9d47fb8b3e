package kriging

import (
	"math"
	"slices"

	"alea/internal/vector"
)

// Predict fills means, and sds unless it is nil, for each point. The standard
// deviation is that of a new run about the mean: it has the error of the process,
// that of the trend, and the nugget.
func (m *Model) Predict(points [][]float64, means, sds []float64) {
	near, trend := newRows(lanes, len(m.reduced)), newRows(lanes, len(m.coefficients))
	reduced := make([]float64, len(m.Lengths))
	for first := 0; first < len(points); first += lanes {
		some := points[first:min(first+lanes, len(points))]
		for lane, x := range some {
			m.relate(near[lane], trend[lane], x, reduced)
			means[first+lane] = m.data.centre + m.data.scale*(vector.Dot(near[lane], m.weights)+vector.Dot(trend[lane], m.coefficients))
		}
		if sds == nil {
			continue
		}
		m.whiten(near, trend)
		for lane := range some {
			sds[first+lane] = m.SD() * math.Sqrt(max(1-vector.Dot(near[lane], near[lane]), 0)+vector.Dot(trend[lane], trend[lane])+m.Nugget)
		}
	}
}

// relate fills a point's correlations with the runs, its terms, and its reduced coordinates.
func (m *Model) relate(near, trend, x, reduced []float64) {
	m.reduce(reduced, x)
	for i, point := range m.reduced {
		near[i], _ = m.Kernel.at(vector.SquaredDistance(reduced, point))
	}
	for k, t := range m.data.terms {
		trend[k] = t.at(x)
	}
}

// whiten turns four results of relate into vectors by which the covariance of two
// points, over the variance, is their correlation - near·near + trend·trend.
func (m *Model) whiten(near, trend [][]float64) {
	m.factor.solveLanes(near, 0)
	m.trendFactor.solveLanes(trend, 0)
	for k, q := range m.basis {
		a, b, c, d := dots(q, near[0], near[1], near[2], near[3])
		trend[0][k], trend[1][k], trend[2][k], trend[3][k] = trend[0][k]-a, trend[1][k]-b, trend[2][k]-c, trend[3][k]-d
	}
}

// Outlook is a model's doubt at some candidates, as runs are planned among them. A
// kriging variance needs no outputs, so a whole batch is planned before any is run.
type Outlook struct {
	// covariance is over the variance of the process.
	covariance [][]float64
	nugget     float64
	// Weights say how much a fall in each candidate's variance is worth. They start
	// at what makes it a share of the square of the output's range.
	Weights []float64
}

// Outlook opens a plan.
func (m *Model) Outlook(candidates [][]float64) *Outlook {
	count := inLanes(len(candidates))
	near, trend, reduced := newRows(count, len(m.reduced)), newRows(count, len(m.coefficients)), newRows(count, len(m.Lengths))
	for i, x := range candidates {
		m.relate(near[i], trend[i], x, reduced[i])
	}
	for first := 0; first < count; first += lanes {
		m.whiten(near[first:], trend[first:])
	}
	o := &Outlook{newRows(len(candidates), len(candidates)), max(m.Nugget, LeastNugget), slices.Repeat([]float64{m.variance}, len(candidates))}
	for i := range candidates {
		var known [lanes]float64
		for j := range i + 1 {
			if j%lanes == 0 {
				known[0], known[1], known[2], known[3] = dots(near[i], near[j], near[j+1], near[j+2], near[j+3])
			}
			prior, _ := m.Kernel.at(vector.SquaredDistance(reduced[i], reduced[j]))
			o.covariance[i][j] = prior - known[j%lanes] + vector.Dot(trend[i], trend[j])
			o.covariance[j][i] = o.covariance[i][j]
		}
	}
	return o
}

// Level makes the same share of any candidate's variance worth the same.
func (o *Outlook) Level() {
	for i := range o.Weights {
		o.Weights[i] = 1 / o.variance(i)
	}
}

func (o *Outlook) variance(i int) float64 { return max(o.covariance[i][i], 0) + o.nugget }

func (o *Outlook) gain(i int) (sum float64) {
	for j, c := range o.covariance[i] {
		sum += o.Weights[j] * c * c
	}
	return sum / o.variance(i)
}

func (o *Outlook) plan(i int) {
	along, variance := slices.Clone(o.covariance[i]), o.variance(i)
	for j, row := range o.covariance {
		vector.AddScaled(row, -along[j]/variance, along)
	}
}

// Choose picks so many candidates, each of which most lowers the weighted variance
// at all of them, given those before it (Cohn 1996). The outlooks share their candidates.
func Choose(count int, outlooks ...*Outlook) (chosen []int) {
	candidates := len(outlooks[0].covariance)
	for range min(count, candidates) {
		best, most := -1, 0.0
		for i := range candidates {
			var gain float64
			for _, o := range outlooks {
				gain += o.gain(i)
			}
			if (best < 0 || gain > most) && !slices.Contains(chosen, i) {
				best, most = i, gain
			}
		}
		for _, o := range outlooks {
			o.plan(best)
		}
		chosen = append(chosen, best)
	}
	return chosen
}
