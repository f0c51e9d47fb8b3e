package reference

import (
	"math"
	"math/bits"
	"strings"

	"alea/internal/law"
	"alea/internal/result"
	"alea/internal/run"
)

// IndexCase is a model whose decomposition of variance is known.
type IndexCase struct {
	Model
	Means []float64
	// partial is the variance of an output that is due to exactly the inputs in a
	// set, which has a bit for each.
	partial func(output int, set uint) float64
}

// IndexCases lists the cases on which Sobol' indices are checked.
func IndexCases() []IndexCase { return []IndexCase{Ishigami(), GFunction(), Beam(), TwoOutputs()} }

var scalarY = run.Layout{{Name: "y"}}

// Ishigami is the function of Ishigami and Homma (1990), with a = 7 and b = 0.1.
func Ishigami() IndexCase {
	const a, b, pi4 = 7, 0.1, math.Pi * math.Pi * math.Pi * math.Pi
	partials := map[uint]float64{0b001: (1 + b*pi4/5) * (1 + b*pi4/5) / 2, 0b010: a * a / 8.0, 0b101: 8 * b * b * pi4 * pi4 / 225}
	return IndexCase{
		Model{"Ishigami", Alike(3, law.Uniform{Min: -math.Pi, Max: math.Pi}), scalarY, func(y, x []float64) {
			sin2, square3 := math.Sin(x[1]), x[2]*x[2]
			y[0] = math.Sin(x[0])*(1+b*square3*square3) + a*sin2*sin2
		}},
		[]float64{a / 2.0},
		func(_ int, set uint) float64 { return partials[set] },
	}
}

// GFunction is the function of Saltelli and Sobol' (1995), on eight inputs.
func GFunction() IndexCase {
	weights := []float64{0, 1, 4.5, 9, 99, 99, 99, 99}
	var spreads []float64
	for _, a := range weights {
		spreads = append(spreads, 1/(3*(1+a)*(1+a)))
	}
	return product(Model{"G function", Alike(len(weights), law.Uniform{Max: 1}), scalarY, func(y, x []float64) {
		y[0] = 1
		for i, a := range weights {
			y[0] *= (math.Abs(4*x[i]-2) + a) / (1 + a)
		}
	}}, 1, spreads)
}

// Beam is the deflection F L³ / (3 E I) of a cantilever, with lognormal inputs.
func Beam() IndexCase {
	var inputs []law.Input
	var spreads []float64
	mean := 1.0 / 3
	for _, factor := range []struct {
		name            string
		mean, sd, power float64
	}{{"F", 300, 60, 1}, {"L", 2.5, 0.05, 3}, {"E", 7e10, 7e9, -1}, {"I", 1.5e-7, 2e-8, -1}} {
		marginal := law.LogNormalFromMoments(factor.mean, factor.sd)
		inputs = append(inputs, law.Input{Name: factor.name, Law: marginal})
		logSD := factor.power * marginal.LogSD
		mean *= math.Exp(factor.power*marginal.LogMean + logSD*logSD/2)
		spreads = append(spreads, math.Expm1(logSD*logSD))
	}
	return product(Model{"beam", law.Independent(inputs...), scalarY, func(y, x []float64) {
		y[0] = x[0] * x[1] * x[1] * x[1] / (3 * x[2] * x[3])
	}}, mean, spreads)
}

// product is the case of a product of one factor an input, given the square of
// each factor's coefficient of variation.
func product(model Model, mean float64, spreads []float64) IndexCase {
	return IndexCase{model, []float64{mean}, func(_ int, set uint) float64 {
		variance := mean * mean
		for i, spread := range spreads {
			if set>>i&1 == 1 {
				variance *= spread
			}
		}
		return variance
	}}
}

// TwoOutputs is y1 = x1 + 2 x2 and y2 = 3 x3, for aggregated indices.
func TwoOutputs() IndexCase {
	partials := []map[uint]float64{{0b001: 1.0 / 12, 0b010: 4.0 / 12}, {0b100: 9.0 / 12}}
	return IndexCase{
		Model{"two outputs", Alike(3, law.Uniform{Max: 1}), run.Layout{{Name: "y1"}, {Name: "y2"}}, func(y, x []float64) {
			y[0], y[1] = x[0]+2*x[1], 3*x[2]
		}},
		[]float64{1.5, 1.5},
		func(output int, set uint) float64 { return partials[output][set] },
	}
}

// Jump is y = x3 / 2, plus 1 where x1 > 0.3 and x2 > 0.6, on uniform inputs: no
// polynomial follows it.
func Jump() IndexCase {
	const p1, p2 = 0.7, 0.4
	const v1, v2 = p1 * (1 - p1), p2 * (1 - p2)
	partials := map[uint]float64{0b001: v1 * p2 * p2, 0b010: v2 * p1 * p1, 0b011: v1 * v2, 0b100: 1.0 / 48}
	return IndexCase{
		Model{"jump", Alike(3, law.Uniform{Max: 1}), scalarY, func(y, x []float64) {
			if y[0] = x[2] / 2; x[0] > 1-p1 && x[1] > 1-p2 {
				y[0]++
			}
		}},
		[]float64{p1*p2 + 0.25},
		func(_ int, set uint) float64 { return partials[set] },
	}
}

// HalfStep is y = x2, plus 1 where x1 > 1/2, on uniform inputs. Sobol' points
// integrate that step exactly, so an expansion can only do harm.
func HalfStep() IndexCase {
	partials := map[uint]float64{0b01: 0.25, 0b10: 1.0 / 12}
	return IndexCase{
		Model{"half step", Alike(2, law.Uniform{Max: 1}), scalarY, func(y, x []float64) {
			if y[0] = x[1]; x[0] > 0.5 {
				y[0]++
			}
		}},
		[]float64{1},
		func(_ int, set uint) float64 { return partials[set] },
	}
}

// Truth returns the exact result, with the indices of every order up to 3.
func (c IndexCase) Truth() *result.Analysis {
	truth := &result.Analysis{}
	var all []int
	for output, name := range c.Outputs.Components() {
		indices, variance := c.indices(output)
		truth.Outputs.Add(name, &result.Output{
			Mean: new(result.Value(c.Means[output])), Variance: new(result.Value(variance)), Indices: indices,
		})
		all = append(all, output)
	}
	aggregated, _ := c.indices(all...)
	truth.Aggregated = &aggregated
	return truth
}

// indices sums the partial variances over some outputs.
func (c IndexCase) indices(outputs ...int) (indices result.Indices, variance float64) {
	names := c.Inputs.Names()
	partials := make([]float64, 1<<len(names))
	for set := 1; set < len(partials); set++ {
		for _, output := range outputs {
			partials[set] += c.partial(output, uint(set))
		}
		variance += partials[set]
	}
	bySize := []*result.Map[result.Estimate]{&indices.First, &indices.Second, &indices.Third}
	totals := make([]float64, len(names))
	for set := 1; set < len(partials); set++ {
		var members []string
		for i, name := range names {
			if set>>i&1 == 1 {
				members = append(members, name)
				totals[i] += partials[set]
			}
		}
		if size := bits.OnesCount(uint(set)); size <= len(bySize) {
			bySize[size-1].Add(strings.Join(members, ","), result.Value(partials[set]/variance))
		}
	}
	for i, name := range names {
		indices.Total.Add(name, result.Value(totals[i]/variance))
	}
	return indices, variance
}
