package plan

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"alea/internal/law"
	"alea/internal/random"
)

// persistence is the correlation between a chain's headings. With some, a chain that
// meets the edge of its level tends to turn inwards (Horowitz 1991).
const persistence = 0.4

// Walk proposes the moves of Markov chains by conditional sampling (Papaioannou
// et al. 2015). A proposal leaves the standard normal law as it is, in any
// dimension, so a chain takes every one that stays within its level.
//
// Its step changes only between levels. Adapting within one would make chains
// wait for each other, or bias them.
type Walk struct {
	// seeds marks the dimensions in which no two values are near each other.
	seeds       []bool
	some, every bool
	scale, step float64
}

// NewWalk returns the walk for the inputs. Aim it before use.
func NewWalk(inputs *law.Joint) *Walk {
	const halfSpaceScale = 1.3 // gives about the best acceptance beyond a plane
	w := &Walk{scale: halfSpaceScale}
	for _, input := range inputs.Varying() {
		_, isSeed := inputs.Inputs()[input].Law.(law.Seed)
		w.seeds = append(w.seeds, isSeed)
	}
	w.some, w.every = slices.Contains(w.seeds, true), !slices.Contains(w.seeds, false)
	return w
}

// Aim sets the step for a level of that probability. Beyond a plane, points lie
// within about 1/h of it, where h is the normal law's hazard rate.
func (w *Walk) Aim(probability float64) {
	beta := mathext.NormalQuantile(min(probability, 0.5))
	hazard := math.Exp(-beta*beta/2) / math.Sqrt(2*math.Pi) / min(probability, 0.5)
	w.scale = min(w.scale, hazard) // a step of 1 already draws a point anew
	w.step = w.scale / hazard
}

// Learn corrects the step by how many plain proposals a level took.
func (w *Walk) Learn(accepted, proposed int) {
	const best, prior = 0.45, 10
	rate := (float64(accepted) + best*prior) / float64(proposed+prior)
	w.scale *= max(rate/best, 0.1)
}

// State is where a chain is in standard space, and where it is heading.
type State struct{ U, Heading []float64 }

// NewState returns a state of so many dimensions.
func NewState(dimensions int) State {
	return State{make([]float64, dimensions), make([]float64, dimensions)}
}

// Propose writes a move from a state, and turns that state back, for the chain
// to go on from if it refuses the move. A chain's first move has no heading yet.
//
// A move is plain unless it draws the seeds anew, as half of them do: the others
// can follow a lucky seed into the tail.
func (w *Walk) Propose(dst, from State, first bool, key random.Key) (plain bool) {
	dimensions := len(from.U)
	plain = !w.some || !w.every && key.Below(dimensions, 2) == 0
	sin, cos, kept := w.step, math.Sqrt(1-w.step*w.step), persistence
	if first {
		kept = 0
	}
	fresh := math.Sqrt(1 - kept*kept)
	for i, u := range from.U {
		noise := key.Normal(i)
		switch {
		case !w.seeds[i]:
			heading := kept*from.Heading[i] + fresh*noise
			dst.U[i], dst.Heading[i], from.Heading[i] = cos*u+sin*heading, cos*heading-sin*u, -heading
		case plain:
			dst.U[i] = u
		default:
			dst.U[i] = noise
		}
	}
	return plain
}
