package limitstate

import (
	"cmp"
	"math"
	"slices"

	"alea/internal/law"
	"alea/internal/random"
)

// defaultStarts caps a search that was given no number of starts.
const defaultStarts = 32

// DesignPoint is a point of the limit state that is nearer to the origin than
// those around it.
type DesignPoint struct {
	// Alpha is the unit vector from the origin towards the point, and Beta its distance.
	Alpha []float64
	Beta  float64
	// slope is the length of the margin's gradient, and blur the noise as a distance.
	slope, blur float64
}

// U returns the point's coordinates.
func (p DesignPoint) U() []float64 { return scaled(p.Beta, p.Alpha) }

// Search looks for design points. It walks from the origin, then sends scouts
// far out in all directions, and walks from those that land across the limit
// state where no known design point accounts for it.
type Search struct {
	Margins   Margins
	Dimension int
	// Axis is the law of a coordinate.
	Axis law.Marginal
	Key  random.Key
	// Starts is the most walkers to start, or 0 to go on while they find new points.
	Starts int

	// Points are the design points found, the nearest first.
	Points []DesignPoint
	// Inside says that the origin is in the event. The search then sees the margins
	// with their sign changed, and so describes the event's complement.
	Inside bool
	// Started counts the walkers.
	Started int
	// Varies says that two runs had different margins.
	Varies bool

	origin    probe
	noise     float64
	firstStep float64
	// scouts are across the limit state, and have not been walked from.
	scouts []start
	// nearest is the point across the limit state that is nearest to the origin.
	nearest start
	// stalls are the distances at which walkers were lost.
	stalls []float64
}

// WalkRuns is what the shortest search costs: that of a plane, from the origin alone.
func WalkRuns(dimension int) int { return len(probePlaces) + 2*dimension + 1 }

// SearchRuns is about what a search costs that finds one design point.
func SearchRuns(dimension, starts int) int {
	runs := WalkRuns(dimension) + 3*(dimension+1)
	if starts != 1 {
		runs += 2 * (dimension + scoutPairs(dimension, starts))
	}
	return runs
}

// Run searches. After an error the points found so far still stand.
func (s *Search) Run() (err error) {
	if s.origin, err = s.probeOrigin(); err != nil || s.origin.point == nil {
		return err
	}
	s.Inside, s.noise, s.Varies = s.origin.margin < 0, s.origin.noise, s.origin.slope > 0
	s.firstStep = leastStep
	if s.Varies {
		s.firstStep = min(max(stepsPerBlur*s.noise/s.origin.slope, leastStep), greatestStep)
		if err := s.walkFrom([]start{{s.origin.point, math.Abs(s.origin.margin)}}); err != nil {
			return err
		}
	} else {
		s.Started++
	}
	var radii []float64
	for round := 0; round < 4 && s.startsLeft() > 0; round++ {
		radius := min(s.Axis.Quantile(law.Phi(float64(4+4*min(round, 1)))), s.reach()/2)
		if len(s.Points) > 0 {
			// Further out than this, a region adds next to nothing.
			radius = 1.5*s.Points[0].Beta + 1
		}
		if slices.ContainsFunc(radii, func(r float64) bool { return r > radius/1.1 && r < 1.5*radius }) {
			break
		}
		radii = append(radii, radius)
		if err := s.scout(radius, s.Key.Derive(1+round), round > 0); err != nil {
			return err
		}
		if err := s.follow(); err != nil {
			return err
		}
	}
	return nil
}

// reach is the distance beyond which probabilities underflow.
func (s *Search) reach() float64 {
	if _, normal := s.Axis.(law.Normal); normal {
		return 37
	}
	return 1e4
}

func (s *Search) startsLeft() int { return cmp.Or(s.Starts, defaultStarts) - s.Started }

// evaluate gives margins that are positive on the origin's side.
func (s *Search) evaluate(points [][]float64) ([]float64, error) {
	margins, err := s.Margins(points)
	for i, margin := range margins {
		s.Varies = s.Varies || math.Abs(margin-s.origin.margin) > 0
		if s.Inside {
			margins[i] = -margin
		}
		if margins[i] < 0 && (s.nearest.u == nil || norm(points[i]) < norm(s.nearest.u)) {
			s.nearest = start{points[i], margins[i]}
		}
	}
	return margins, err
}

func (s *Search) isKnown(u []float64) bool {
	return slices.ContainsFunc(s.Points, func(p DesignPoint) bool {
		return norm(moved(u, -p.Beta, p.Alpha)) < (0.1+6*p.blur)*max(1, p.Beta)
	})
}

// add leaves out the far side of a region, which faces away from the origin.
func (s *Search) add(point DesignPoint) {
	if point.Beta < -0.02-3*point.blur || s.isKnown(point.U()) {
		return
	}
	// Points that are equally near but for rounding keep the order of their finding.
	place := slices.IndexFunc(s.Points, func(p DesignPoint) bool { return p.Beta > point.Beta+1e-6 })
	if place < 0 {
		place = len(s.Points)
	}
	s.Points = slices.Insert(s.Points, place, point)
}

// Blind reports whether every run near the origin failed.
func (s *Search) Blind() bool { return s.origin.point == nil }

// Crossed reports whether any run was across the limit state from the origin.
func (s *Search) Crossed() bool { return s.nearest.u != nil }

// Undercut returns the distance of a run across the limit state that is nearer
// than every design point found, or 0.
func (s *Search) Undercut() float64 {
	if len(s.Points) == 0 || !s.Crossed() || norm(s.nearest.u) > 0.98*s.Points[0].Beta-0.02-4*s.Points[0].blur {
		return 0
	}
	return norm(s.nearest.u)
}

// Unfinished reports whether the starts ran out with scouts still to follow.
func (s *Search) Unfinished() bool {
	return slices.ContainsFunc(s.scouts, func(scout start) bool { return s.depth(scout.u) <= 1 })
}

// Stalled counts the walkers that were lost near enough to the origin to matter.
func (s *Search) Stalled() (count int) {
	for _, distance := range s.stalls {
		if len(s.Points) == 0 || distance < s.Points[0].Beta+1 {
			count++
		}
	}
	return count
}
