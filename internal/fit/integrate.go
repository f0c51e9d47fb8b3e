package fit

import (
	"errors"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/interp"

	"alea/internal/law"
)

const roughly = 0.05 // of the log density

// gauge sets the width of the peak that an axis is at, from its steeper side.
func (p *posterior) gauge(k int, top float64) {
	const maxSteps = 100
	peak, step := slices.Clone(p.at), 1.5*p.widths[k]
	short, long := 0.0, math.Inf(1)
	for range maxSteps {
		fall := 0.0
		for _, side := range []float64{-step, step} {
			fall = max(fall, top-p.profile(k, peak[k]+side, roughly))
			copy(p.at, peak)
		}
		if fall < 0.5 {
			short = step
		} else {
			long = step
		}
		if 0.5 <= fall && fall <= 3 || long < 1.2*short {
			p.widths[k] = step / math.Sqrt(2*min(max(fall, 0.5), 3))
			return
		}
		step = min(max((short+long)/2, step/2), 2*step)
	}
}

// A grid is the trapezoid rule, which converges geometrically on a smooth
// density (Trefethen and Weideman 2014).
type grid struct {
	spacing, depth float64 // in widths of a peak; in log weight below the top
	top            float64
	nodes          []node
}

type node struct {
	values           []float64
	outer, logWeight float64 // outer is the coordinate on the first axis
}

const mostNodes = 200_000

// cover lays nodes along an axis, both ways from its peak, and returns their highest log weight.
func (p *posterior) cover(g *grid, k int, logVolume float64) float64 {
	if k == len(p.axes) {
		n := node{logWeight: p.logDensity() + logVolume}
		if n.values = slices.Clone(p.values); k > 0 {
			n.outer = p.at[0]
		}
		g.nodes, g.top = append(g.nodes, n), max(g.top, n.logWeight)
		return n.logWeight
	}
	top := p.climb(k, roughly)
	if math.IsInf(top, -1) {
		return top
	}
	p.gauge(k, top)
	peak, widths, step := slices.Clone(p.at), slices.Clone(p.widths), g.spacing*p.widths[k]
	highest := math.Inf(-1)
	for side, direction := range []float64{1, -1} {
		for i := float64(side); len(g.nodes) < mostNodes; i++ {
			p.at[k] = peak[k] + direction*i*step
			reached := p.cover(g, k+1, logVolume+math.Log(step))
			if highest = max(highest, reached); reached < g.top-g.depth || math.IsInf(reached, -1) {
				break
			}
		}
		copy(p.at, peak)
		copy(p.widths, widths)
	}
	return highest
}

// rule returns the nodes that count, with log weights of at most 0.
func (p *posterior) rule(spacing, depth float64) ([]node, error) {
	g := &grid{spacing: spacing, depth: depth, top: math.Inf(-1)}
	if math.IsInf(p.cover(g, 0, 0), -1) {
		return nil, errNoPosterior
	}
	if len(g.nodes) >= mostNodes {
		return nil, errors.New("the data leave the parameters too uncertain to integrate over; give a narrower prior")
	}
	for i := range g.nodes {
		g.nodes[i].logWeight -= g.top
	}
	return slices.DeleteFunc(g.nodes, func(n node) bool { return n.logWeight < -depth }), nil
}

// integrate returns the law of a new value, and the credible intervals.
func (p *posterior) integrate() (Estimate, error) {
	// Both are by the number of axes: a third multiplies the nodes, and the cost of each quantile.
	spacing, depth := []float64{0, 0.25, 0.8, 1.25}[len(p.axes)], []float64{0, 200, 46, 18}[len(p.axes)]
	nodes, err := p.rule(spacing, depth)
	if err != nil {
		return Estimate{}, err
	}
	laws, weights := make([]law.Marginal, len(nodes)), make([]float64, len(nodes))
	for i, n := range nodes {
		laws[i], _ = p.form.New(n.values...) // valid, as it has a weight
		weights[i] = math.Exp(n.logWeight)
	}
	e := Estimate{p.form, slices.Clone(p.values), slices.Clone(p.values), slices.Clone(p.values), law.NewPredictive(laws, weights)}
	for k, a := range p.axes {
		quantile, err := p.marginal(k, spacing)
		if err != nil {
			return Estimate{}, err
		}
		low, high := quantile(0.025), quantile(0.975)
		e.Low[a.index], e.Values[a.index], e.High[a.index] = min(low, high), quantile(0.5), max(low, high)
	}
	return e, nil
}

// marginal returns the quantiles of one axis's coordinate, as values of its
// parameter. With that axis outermost, the rule samples its smooth density.
func (p *posterior) marginal(k int, spacing float64) (func(float64) float64, error) {
	const depth, steps = 13, 4000
	turned := *p
	turned.axes, turned.at, turned.widths = toFront(p.axes, k), toFront(p.at, k), toFront(p.widths, k)
	nodes, err := turned.rule(spacing, depth)
	if err != nil {
		return nil, err
	}
	masses := map[float64]float64{}
	for _, n := range nodes {
		masses[n.outer] += math.Exp(n.logWeight)
	}
	places := slices.Sorted(maps.Keys(masses))
	var logMasses []float64
	for _, t := range places {
		logMasses = append(logMasses, math.Log(masses[t]))
	}
	var logDensity interp.AkimaSpline
	if len(places) < 3 || logDensity.Fit(places, logMasses) != nil { // narrower than rounding
		value, _ := p.axes[k].at(places[0])
		return func(float64) float64 { return value }, nil
	}
	edges, below := floats.Span(make([]float64, steps+1), places[0], places[len(places)-1]), make([]float64, steps+1)
	for i := range steps {
		below[i+1] = below[i] + math.Exp(logDensity.Predict((edges[i]+edges[i+1])/2))
	}
	return func(share float64) float64 {
		i, _ := slices.BinarySearch(below, share*below[steps])
		value, _ := p.axes[k].at(edges[i] - (edges[i]-edges[i-1])*(below[i]-share*below[steps])/(below[i]-below[i-1]))
		return value
	}, nil
}

func toFront[T any](items []T, k int) []T { return slices.Concat(items[k:k+1], items[:k], items[k+1:]) }
