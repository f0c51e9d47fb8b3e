package limitstate

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"alea/internal/random"
)

// waveSize is how many walkers start together, each in a direction of its own.
const waveSize = 4

// scoutPairs counts the directions, besides the axes, in which scouts go.
func scoutPairs(dimension, starts int) int {
	if dimension == 1 {
		return 0
	}
	return max(min(4*dimension-4, 32), starts)
}

// scout keeps the scouts that cross the limit state, the soonest first. As a last
// resort it keeps those that merely came closer to it.
func (s *Search) scout(radius float64, key random.Key, lastResort bool) error {
	points := s.scoutPoints(radius, key)
	margins, err := s.evaluate(points)
	if err != nil {
		return err
	}
	atOrigin, limit := math.Abs(s.origin.margin), 0.0
	if lastResort && len(s.Points) == 0 && s.nearest.u == nil {
		limit = atOrigin
	}
	s.scouts = nil
	for i, margin := range margins {
		if margin < limit {
			s.scouts = append(s.scouts, start{points[i], margin})
		}
	}
	steepness := func(scout start) float32 { return float32((atOrigin - scout.margin) / norm(scout.u)) }
	slices.SortStableFunc(s.scouts, func(a, b start) int { return cmp.Compare(steepness(b), steepness(a)) })
	return nil
}

// scoutPoints come in opposite pairs: along each axis, and in directions that are
// each the furthest of a few random ones from all before. In many dimensions
// these go further, so as to reach as far along any one direction.
func (s *Search) scoutPoints(radius float64, key random.Key) [][]float64 {
	var directions, points [][]float64
	add := func(direction []float64, distance float64) {
		directions = append(directions, direction)
		points = append(points, scaled(distance, direction), scaled(-distance, direction))
	}
	for axis := range s.Dimension {
		direction := make([]float64, s.Dimension)
		direction[axis] = 1
		add(direction, radius)
	}
	const candidates = 8
	for pair := range scoutPairs(s.Dimension, s.Starts) {
		var best []float64
		least := math.Inf(1)
		for candidate := range candidates {
			direction, overlap := normals(key.Derive(pair*candidates+candidate), s.Dimension), 0.0
			floats.Scale(1/norm(direction), direction)
			for _, other := range directions {
				overlap = max(overlap, math.Abs(floats.Dot(direction, other)))
			}
			if overlap < least {
				best, least = direction, overlap
			}
		}
		add(best, radius*max(1, math.Sqrt(float64(s.Dimension))/2))
	}
	return points
}

// follow walks from the scouts, a wave at a time.
func (s *Search) follow() error {
	var tried [][]float64
	for s.startsLeft() > 0 {
		if err := s.recall(); err != nil {
			return err
		}
		var wave []start
		if s.Undercut() > 0 && !slices.ContainsFunc(tried, func(u []float64) bool { return cosine(u, s.nearest.u) > 0.99 }) {
			wave, tried = append(wave, s.nearest), append(tried, s.nearest.u)
		}
		s.scouts = slices.DeleteFunc(s.scouts, func(scout start) bool {
			if slices.ContainsFunc(tried, func(u []float64) bool { return cosine(u, scout.u) > 0.85 }) {
				return true
			}
			if len(wave) >= min(waveSize, s.startsLeft()) {
				return false
			}
			wave, tried = append(wave, scout), append(tried, scout.u)
			return true
		})
		if len(wave) == 0 {
			return nil
		}
		known := len(s.Points)
		if err := s.walkFrom(wave); err != nil {
			return err
		}
		if s.Starts == 0 && len(s.Points) == known {
			s.scouts = nil
			return nil
		}
	}
	return nil
}

// recall draws back the scouts that are beyond a design point's plane to just
// before it. Those that are no longer across the limit state are accounted for.
func (s *Search) recall() error {
	var kept []start
	var points [][]float64
	for _, scout := range s.scouts {
		if depth := s.depth(scout.u); depth <= 1 {
			kept = append(kept, scout)
		} else if u := scaled(0.99/depth, scout.u); norm(u) > s.Points[0].Beta {
			points = append(points, u)
		}
	}
	if s.scouts = kept; len(points) == 0 {
		return nil
	}
	margins, err := s.evaluate(points)
	for i, margin := range margins {
		if margin < 0 {
			s.scouts = append(s.scouts, start{points[i], margin})
		}
	}
	return err
}

// depth is above 1 for a point that is beyond a design point's plane, or nearly.
func (s *Search) depth(u []float64) (depth float64) {
	for _, p := range s.Points {
		depth = max(depth, floats.Dot(p.Alpha, u)/(0.85*max(p.Beta, 1e-9)))
	}
	return depth
}
