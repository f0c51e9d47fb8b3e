package limitstate

import (
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A walker goes from one start to a design point, by the improved HL-RF method
// (Zhang and Der Kiureghian 1995). Its direction is corrected for curvature by
// BFGS updates (Liu and Der Kiureghian 1991).
type walker struct {
	search *Search
	// ask waits for the round's batch. Once the round is given up it answers NaN.
	ask    func(points ...[]float64) []float64
	u      []float64
	margin float64
	// step is that of the differences, which never again falls below floor.
	step, floor float64
	secants     []secant
	lost        bool
}

// A secant is a move, and the change that it made in the Lagrangian's gradient.
type secant struct{ move, change []float64 }

// A start is a point with its margin.
type start struct {
	u      []float64
	margin float64
}

// walkFrom runs a walker from each start. They advance together: a round is one
// batch, with whatever each of them needs next.
func (s *Search) walkFrom(starts []start) error {
	answers := make([][]float64, len(starts))
	var questions []func() ([][]float64, bool)
	for i, from := range starts {
		next, stop := iter.Pull(func(yield func([][]float64) bool) {
			w := &walker{search: s, u: from.u, margin: from.margin, step: s.firstStep, floor: leastStep}
			w.ask = func(points ...[]float64) []float64 {
				if !yield(points) {
					return slices.Repeat([]float64{math.NaN()}, len(points))
				}
				return answers[i]
			}
			if w.walk(); w.lost && w.margin <= math.Abs(s.origin.margin)/2 {
				s.stalls = append(s.stalls, norm(w.u))
			}
		})
		defer stop()
		questions = append(questions, next)
	}
	s.Started += len(starts)
	for {
		var batch [][]float64
		ends := []int{0}
		for _, next := range questions {
			points, _ := next()
			batch = append(batch, points...)
			ends = append(ends, len(batch))
		}
		if len(batch) == 0 {
			return nil
		}
		margins, err := s.evaluate(batch)
		if err != nil {
			return err
		}
		for i := range answers {
			answers[i] = margins[ends[i]:ends[i+1]]
		}
	}
}

func (w *walker) walk() {
	const maxIterations = 30
	w.pullBack()
	var previous, previousGradient []float64
	for range maxIterations {
		if w.search.isKnown(w.u) {
			return
		}
		gradient, blur, slant := w.gradient()
		if gradient == nil {
			break
		}
		slope := norm(gradient)
		alpha := scaled(-1/slope, gradient)
		along := floats.Dot(alpha, w.u)
		beta := along + w.margin/slope
		// Under this much blur the differences are wide enough to cross a limit state within
		// it. If no run has, the output merely levels off short of the threshold.
		levelsOff := blur > 0.01 && !w.search.Crossed()
		if !levelsOff && math.Abs(beta-along) <= 1e-3+3*blur && norm(moved(w.u, -along, alpha)) <= (5e-4+3*slant)*max(1, beta) {
			w.search.add(DesignPoint{Alpha: alpha, Beta: beta, slope: slope, blur: blur})
			return
		}
		if previous != nil {
			w.learn(previous, previousGradient, gradient, beta/slope)
		}
		previous, previousGradient = w.u, gradient
		if w.advance(gradient) {
			continue
		}
		// What misleads is the curvature learnt, or else a noise that was not measured.
		previous = nil
		if len(w.secants) > 0 {
			if w.secants = nil; w.advance(gradient) {
				continue
			}
		}
		if !w.widen() {
			break
		}
	}
	w.lost = true
}

// pullBack bisects towards the origin from a start deep in the event, where an
// output may have levelled off. Staying in the event keeps it on its branch.
func (w *walker) pullBack() {
	if !(w.margin < 0) {
		return
	}
	safe := make([]float64, len(w.u))
	for range 4 {
		middle := scaled(0.5, moved(safe, 1, w.u))
		if margin := w.ask(middle)[0]; margin < 0 {
			w.u, w.margin = middle, margin
		} else {
			safe = middle
		}
	}
}

// learn keeps a secant taken near the limit state, if it shows a minimum.
func (w *walker) learn(previous, previousGradient, gradient []float64, multiplier float64) {
	move := moved(w.u, -1, previous)
	change := moved(move, multiplier, moved(gradient, -1, previousGradient))
	if length := norm(move); length > w.step && length < norm(w.u)/2 && floats.Dot(move, change) > 0.05*length*length {
		w.secants = append(w.secants, secant{move, change})
	}
}

// solve applies the inverse of the Hessian that the secants give (Nocedal 1980).
func (w *walker) solve(v []float64) []float64 {
	v = slices.Clone(v)
	parts := make([]float64, len(w.secants))
	for i, s := range slices.Backward(w.secants) {
		parts[i] = floats.Dot(s.move, v) / floats.Dot(s.move, s.change)
		floats.AddScaled(v, -parts[i], s.change)
	}
	for i, s := range w.secants {
		floats.AddScaled(v, parts[i]-floats.Dot(s.change, v)/floats.Dot(s.move, s.change), s.move)
	}
	return v
}

// advance searches towards the nearest point of the linearised limit state, until
// Armijo's rule accepts the merit |u|²/2 + penalty·|margin|.
func (w *walker) advance(gradient []float64) bool {
	slope := norm(gradient)
	unit := math.Ldexp(1, -math.Ilogb(slope)) // keeps the gradient's square in range, and rounds nothing
	inward, normal := w.solve(w.u), w.solve(scaled(unit, gradient))
	multiplier := (w.margin - floats.Dot(gradient, inward)) / floats.Dot(gradient, normal)
	direction := moved(scaled(-1, inward), -multiplier, normal)
	penalty := 2 * max(math.Abs(multiplier*unit), norm(w.u)/slope)
	merit := func(u []float64, margin float64) float64 { return floats.Dot(u, u)/2 + penalty*math.Abs(margin) }
	descent := floats.Dot(w.u, direction) - penalty*math.Abs(w.margin)

	length := min(1, max(6, norm(w.u))/norm(direction))
	bend := make([]float64, len(w.u))
	for trial := range 7 {
		u := moved(moved(w.u, length, direction), length*length, bend)
		if !(norm(u) < w.search.reach()) {
			length /= 2
			continue
		}
		margin := w.ask(u)[0]
		if merit(u, margin) <= merit(w.u, w.margin)+0.1*length*descent+2*penalty*w.search.noise {
			w.u, w.margin = u, margin
			return true
		}
		// A full step along a curved limit state leaves it: bend the line back to it.
		if trial == 0 && length == 1 && math.Abs(margin) < slope*norm(direction)/2 {
			bend = scaled(-margin/slope/slope, gradient)
		} else {
			length /= 2
		}
	}
	return false
}
