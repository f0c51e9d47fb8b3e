package fit

import (
	"fmt"
	"math"
	"slices"

	"alea/internal/law"
)

// A posterior is the law of at most three parameters, given a sample. So few are
// integrated and maximised one inside the other, with no random number.
type posterior struct {
	sample *Sample
	form   law.Form
	prior  Prior
	// whole is for integration, with vague priors and the axes' slopes.
	whole  bool
	axes   []axis
	values []float64 // of all the parameters, at the last point
	at     []float64 // the current coordinate on each axis
	widths []float64 // of the last peak on each axis
}

func newPosterior(s *Sample, likeliest Estimate, prior Prior, whole bool) (*posterior, error) {
	if err := prior.Check(likeliest.Form.Family); err != nil {
		return nil, err
	}
	form, values := prior.form(likeliest)
	p := &posterior{sample: s, form: form, prior: prior, whole: whole, values: slices.Clone(values)}
	for i, name := range Fitted(form) {
		belief, given := prior.find(name)
		if given && belief.Law == nil {
			if p.values[i] = belief.Value; form.Positive(name) && belief.Value <= 0 {
				return nil, fmt.Errorf("%s must be positive, but the prior makes it %v", name, belief.Value)
			}
			continue
		}
		a, err := newAxis(s, form, values, i, belief.Law, whole)
		if err != nil {
			return nil, err
		}
		p.axes, p.at, p.widths = append(p.axes, a), append(p.at, 0), append(p.widths, 0.5)
	}
	// A location goes inside the scale, which sets its width.
	if slices.Contains([]string{"mean", "log_mean", "location"}, form.Names[max(len(form.Names)-2, 0)]) && len(p.axes) > 1 {
		last := len(p.axes) - 1
		p.axes[last-1], p.axes[last] = p.axes[last], p.axes[last-1]
	}
	return p, nil
}

// logDensity is up to a constant, at the current coordinates.
func (p *posterior) logDensity() float64 {
	sum := 0.0
	for k, a := range p.axes {
		value, logSlope := a.at(p.at[k])
		if p.values[a.index], sum = value, sum+a.logPrior(value); p.whole {
			sum += logSlope
		}
	}
	l, err := p.form.New(p.values...)
	if err != nil {
		return math.Inf(-1)
	}
	if sum += p.sample.logLikelihood(l); p.whole {
		sum += logPriorOfWidth(l, p.prior)
	}
	if !(sum < math.Inf(1)) {
		return math.Inf(-1)
	}
	return sum
}

// profile returns the highest log density for a coordinate on one axis, and
// leaves the axes inside it at that peak.
func (p *posterior) profile(k int, t, tolerance float64) float64 {
	if p.at[k] = t; k == len(p.axes)-1 {
		return p.logDensity()
	}
	return p.climb(k+1, tolerance)
}

// climb moves an axis, and those inside it, to within a tolerance of the highest
// log density, which it returns.
func (p *posterior) climb(k int, tolerance float64) float64 {
	const maxSteps, farthest = 200, 1e12
	t, step := p.at[k], p.widths[k]
	top := p.profile(k, t, tolerance)
	inner := slices.Clone(p.at)
	try := func(to float64) float64 {
		copy(p.at, inner)
		height := p.profile(k, to, tolerance)
		if height > top {
			t, top = to, height
			copy(inner, p.at)
		}
		return height
	}
	for range maxSteps {
		from, middle := t, top
		left, right := try(from-step), try(from+step)
		bend := 2*middle - left - right
		if top > middle+tolerance/8 || math.IsInf(top, -1) {
			if step *= 2; step > farthest || math.IsInf(top, -1) && step > 100*p.widths[k] {
				break
			}
			continue
		}
		vertex := from + step*min(max((right-left)/(2*bend), -1), 1)
		if bend < tolerance {
			if bend > 0 { // taken even if rounding makes it seem lower, as it is the more exact
				return p.profile(k, vertex, tolerance)
			}
			break
		}
		if !math.IsNaN(vertex) {
			try(vertex)
		}
		step *= min(max(math.Sqrt(tolerance/bend)/2, 0.05), 0.5)
	}
	copy(p.at, inner)
	return top
}

// mode returns the maximum a posteriori.
func (p *posterior) mode() (Estimate, error) {
	tolerance := 1e-7 * max(1, p.sample.n/10) // well above the rounding of the log density
	if len(p.axes) > 0 {
		p.climb(0, tolerance)
	}
	if math.IsInf(p.logDensity(), -1) {
		return Estimate{}, errNoPosterior
	}
	return newEstimate(p.form, p.values)
}
