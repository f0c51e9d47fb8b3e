package fit

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"alea/internal/law"
)

// Prior holds what is believed of some parameters before the data are seen. Each
// entry has the name of one, and a continuous law or a known value.
type Prior []law.Input

func (p Prior) find(name string) (law.Input, bool) {
	if i := slices.IndexFunc(p, func(in law.Input) bool { return in.Name == name }); i >= 0 {
		return p[i], true
	}
	return law.Input{}, false
}

func (p Prior) isOn(form law.Form) bool {
	return !slices.ContainsFunc(p, func(in law.Input) bool { return !slices.Contains(Fitted(form), in.Name) })
}

// Check requires the names to be of one way of giving the family's parameters.
func (p Prior) Check(family string) error {
	var ways []string
	for _, form := range law.Forms(family) {
		if p.isOn(form) {
			return nil
		}
		ways = append(ways, strings.Join(Fitted(form), " and "))
	}
	return fmt.Errorf("the prior of a %s law is on %s", family, strings.Join(ways, ", or on "))
}

// form returns the way of giving the likeliest law that has the names of a
// checked prior, and that law's parameters in it.
func (p Prior) form(likeliest Estimate) (law.Form, []float64) {
	if p.isOn(likeliest.Form) {
		return likeliest.Form, likeliest.Values
	}
	forms := law.Forms(likeliest.Form.Family)
	form := forms[slices.IndexFunc(forms, p.isOn)] // a family's other form is its mean, and its sd
	summary := law.Independent(law.Input{Law: likeliest.Law}).Summary(0)
	return form, []float64{summary.Mean, summary.SD}[:len(form.Names)]
}

// An axis maps the whole line onto the values that a parameter can have.
type axis struct {
	index       int // in the form
	low, high   float64
	start, unit float64
	logPrior    func(value float64) float64
	// origin, unless 0, makes the bounds and the start logarithms of a ratio to it.
	origin float64
}

// inLogarithms serves the ends of a loguniform law, whose posterior falls only as a
// power of their logarithm.
func (a axis) inLogarithms() axis {
	a.origin = a.start
	a.low, a.high, a.start = logOver(a.low, a.origin), logOver(a.high, a.origin), 0
	return a
}

// at returns the parameter at a coordinate, and the logarithm of the map's slope up to a constant.
func (a axis) at(t float64) (value, logSlope float64) {
	if value, logSlope = a.within(t); a.origin != 0 {
		return a.origin * math.Exp(value), logSlope + value
	}
	return value, logSlope
}

func (a axis) within(t float64) (value, logSlope float64) {
	switch bounded, capped := !math.IsInf(a.low, 0), !math.IsInf(a.high, 0); {
	case bounded && capped:
		t += math.Log((a.start - a.low) / (a.high - a.start))
		odds := math.Exp(-math.Abs(t))
		gap := (a.high - a.low) * odds / (1 + odds)
		if value = a.low + gap; t > 0 {
			value = a.high - gap
		}
		return value, -math.Abs(t) - 2*math.Log1p(odds)
	case bounded:
		return a.low + (a.start-a.low)*math.Exp(t), t
	case capped:
		return a.high - (a.high-a.start)*math.Exp(t), t
	}
	return a.start + a.unit*t, 0
}

// newAxis starts near the likeliest value. Without a belief, a vague prior is
// flat in a location and in the logarithm of a positive parameter, and any other is flat.
func newAxis(s *Sample, form law.Form, likeliest []float64, index int, belief law.Marginal, vague bool) (axis, error) {
	name := form.Names[index]
	a := axis{index: index, low: math.Inf(-1), high: math.Inf(1), start: likeliest[index], unit: s.spread(), logPrior: func(float64) float64 { return 0 }}
	if form.Positive(name) || form.Family == "loguniform" {
		if a.low = 0; vague {
			a.logPrior = func(value float64) float64 { return -math.Log(value) }
		}
	}
	switch name {
	case "min":
		a.high = s.least()
	case "max":
		a.low = s.most()
	case "log_mean":
		a.unit = likeliest[1]
	case "df":
		if a.low = s.leastDF(); vague { // 1/df would leave the posterior improper (Juárez and Steel 2010)
			a.logPrior = law.Gamma{Shape: 2, Scale: 10}.LogDensity
			a.start = min(a.start, 20)
		} else if belief == nil {
			a.high = mostDF
		}
	}
	if belief != nil {
		low, high := law.Support(belief)
		if a.low, a.high, a.logPrior = max(a.low, low), min(a.high, high), belief.LogDensity; !(a.low < a.high) {
			return a, fmt.Errorf("the prior of %s allows only values from %v to %v, which the law or the data rule out", name, low, high)
		}
		if math.IsInf(belief.LogDensity(a.start), 0) {
			a.start = belief.Quantile(law.Below(0.5))
		}
	}
	if margin := min(a.unit/s.n, (a.high-a.low)/2); a.start <= a.low {
		a.start = max(a.low+margin, math.Nextafter(a.low, a.high))
	} else if a.start >= a.high {
		a.start = min(a.high-margin, math.Nextafter(a.high, a.low))
	}
	if form.Family == "loguniform" && vague {
		return a.inLogarithms(), nil
	}
	return a, nil
}

// logPriorOfWidth makes the vague prior of a bounded law that of a location and
// a scale, with the mode of a triangle anywhere between its ends.
func logPriorOfWidth(l law.Marginal, prior Prior) float64 {
	_, onMin := prior.find("min")
	_, onMax := prior.find("max")
	_, onMode := prior.find("mode")
	power := 1.0
	if onMin && onMax {
		power = 0
	}
	switch l := l.(type) {
	case law.Uniform:
		return -power * math.Log(l.Max-l.Min)
	case law.LogUniform:
		return -power * math.Log(logOver(l.Max, l.Min))
	case law.Triangular:
		if !onMode {
			power++
		}
		return -power * math.Log(l.Max-l.Min)
	}
	return 0
}

var errNoPosterior = errors.New("the prior and the data rule each other out; widen the prior")
