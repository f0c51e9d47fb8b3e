package kriging

import (
	"math"
	"slices"

	"alea/internal/random"
)

const (
	mostNugget = 1e4
	// Starts are compared on a pilot of the runs, and the best is refined on more.
	// The cost of a step is the cube of their number, and more would move it little.
	pilotRuns, searchRuns = 120, 1000
	mostSteps             = 60
)

// Search says how the parameters are found.
type Search struct {
	// Kernels are those to choose among, by their likelihood.
	Kernels []Kernel
	// Nugget is fixed, unless it is 0.
	Nugget float64
	// Shortest and Longest bound the lengths.
	Shortest, Longest float64
	// Tie is the precision of a normal prior on the logarithms of the lengths, about
	// their mean. It keeps a few runs from declaring an input idle.
	Tie float64
}

func (s Search) box(dimensions int) box {
	low, high := LeastNugget, mostNugget
	if s.Nugget > 0 {
		low, high = s.Nugget, s.Nugget
	}
	return box{even(0, dimensions, s.Shortest, low).logs(), even(0, dimensions, s.Longest, high).logs()}
}

func even(kernel Kernel, dimensions int, length, nugget float64) Parameters {
	return Parameters{kernel, nugget, slices.Repeat([]float64{length}, dimensions)}
}

// atMost returns that many of the runs, drawn evenly whatever their order.
func (d *Data) atMost(count int) *Data {
	if len(d.points) <= count {
		return d
	}
	return d.subset(func(i int) bool { return random.Key(0).Permute(i, len(d.points)) < count })
}

// A summit is the best that a search has found.
type summit struct {
	Parameters
	deviance float64
}

func (s Search) climb(best *summit, d *Data, start Parameters, steps int) {
	logs, deviance := s.box(len(start.Lengths)).descend(newLikelihood(d, start.Kernel, s.Tie), start.logs(), steps)
	if best.Lengths == nil || deviance < best.deviance {
		*best = summit{fromLogs(start.Kernel, logs), deviance}
	}
}

// Fit returns the parameters of greatest restricted likelihood, from several starts.
func (s Search) Fit(d *Data) Parameters {
	const trialSteps = 6
	dimensions := len(d.points[0])
	reach := math.Sqrt(float64(dimensions))
	if d.scale == 0 {
		return even(s.Kernels[0], dimensions, reach, max(s.Nugget, LeastNugget))
	}
	pilot := d.atMost(max(pilotRuns, 8*dimensions, 2*len(d.terms)))
	d = d.atMost(max(searchRuns, 2*len(d.terms)))
	var best summit
	for _, kernel := range s.Kernels {
		var own summit
		s.climb(&own, pilot, even(kernel, dimensions, 2*reach, 1e-3), mostSteps)
		s.climb(&own, pilot, even(kernel, dimensions, reach/2, 1e-2), mostSteps)
		// More runs show finer detail, and inputs that the pilot took for idle.
		start := summit{}
		for _, p := range []Parameters{own.Parameters, own.tempered(10 * reach), even(kernel, dimensions, reach/4, 1e-2)} {
			s.climb(&start, d, p, 0)
		}
		s.climb(&best, d, start.Parameters, trialSteps)
	}
	s.climb(&best, d, best.Parameters, mostSteps)
	// The gradient vanishes with the nugget, and as a length grows, so a search that
	// has gone that way cannot come back by itself.
	again := summit{}
	if s.climb(&again, d, best.tempered(3*reach), trialSteps); again.deviance < best.deviance {
		s.climb(&best, d, again.Parameters, mostSteps)
	}
	return best.Parameters
}

// tempered returns the parameters with no length above longest, and a nugget that
// the likelihood can feel.
func (p Parameters) tempered(longest float64) Parameters {
	lengths := slices.Clone(p.Lengths)
	for i := range lengths {
		lengths[i] = min(lengths[i], longest)
	}
	return Parameters{p.Kernel, max(p.Nugget, 1e-4), lengths}
}

// Refit is Fit for data that have grown a little since the parameters were found.
// It tries each kernel near them, and goes on with the best.
func (s Search) Refit(d *Data, last Parameters) Parameters {
	const trialSteps, steps = 3, 12
	if d.scale == 0 {
		return last
	}
	d = d.atMost(max(searchRuns, 2*len(d.terms)))
	var best summit
	for _, kernel := range s.Kernels {
		start := fromLogs(kernel, last.logs())
		for i := range start.Lengths { // a rougher kernel needs longer lengths for the same data
			start.Lengths[i] *= math.Pow(2, float64(last.Kernel-kernel))
		}
		s.climb(&best, d, start, trialSteps)
	}
	s.climb(&best, d, last.tempered(s.Longest/4), trialSteps)
	s.climb(&best, d, best.Parameters, steps)
	return best.Parameters
}

// CrossValidate returns each run less its prediction by a fit that never saw it, not
// even for its parameters. The runs are dealt into so many folds.
func (s Search) CrossValidate(d *Data, folds int) []float64 {
	errors, mean := make([]float64, len(d.points)), []float64{0}
	fold := func(i int) int { return random.Key(1).Permute(i, len(errors)) % folds }
	for f := range min(folds, len(errors)) {
		others := d.subset(func(i int) bool { return fold(i) != f })
		model := others.Condition(s.Fit(others))
		for i := range errors {
			if fold(i) == f {
				model.Predict(d.points[i:i+1], mean, nil)
				errors[i] = d.scale * (d.values[i] - mean[0])
			}
		}
	}
	return errors
}
