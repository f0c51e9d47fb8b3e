package fit

import (
	"math"
	"slices"

	"alea/internal/law"
	"alea/internal/result"
)

func (s *Sample) plot() result.FitPlot {
	const gridSize, mostPoints = 120, 200
	plot := result.FitPlot{Edges: s.edges()}
	below := 0
	for _, edge := range plot.Edges[1 : len(plot.Edges)-1] {
		reached, _ := slices.BinarySearch(s.sorted, edge)
		plot.Counts, below = append(plot.Counts, reached-below), reached
	}
	plot.Counts = append(plot.Counts, s.Len()-below)
	low, high := plot.Edges[0], plot.Edges[len(plot.Edges)-1]
	for i := range gridSize {
		plot.Grid = append(plot.Grid, low+(high-low)*(float64(i)+0.5)/gridSize)
	}
	// The points of a large sample are evenly spaced on the normal scale, to show its tails.
	reach, last := -law.PhiInverse(law.Below(0.5/s.n)), -1
	for i := range min(s.Len(), mostPoints) {
		rank := i
		if s.Len() > mostPoints {
			rank = min(int(s.n*law.Phi(reach*(2*float64(i)/(mostPoints-1)-1)).P), s.Len()-1)
		}
		if rank > last {
			plot.Levels, plot.Quantiles = append(plot.Levels, (float64(rank)+0.5)/s.n), append(plot.Quantiles, s.sorted[rank])
		}
		last = rank
	}
	return plot
}

// edges follows Scott's (1979) rule. Each bin of rounded values holds equally many of their steps.
func (s *Sample) edges() []float64 {
	const fewestBins, mostBins = 4, 60
	low, length := s.least(), s.most()-s.least()
	width := min(max(3.5*s.spread()/math.Cbrt(s.n), length/mostBins), length/fewestBins)
	count := math.Ceil(length / width)
	width = length / count
	if ties := s.ties(); len(ties) > 0 {
		commonest := slices.MaxFunc(ties, func(a, b tie) int { return a.count - b.count })
		if step := commonest.high - commonest.low; step > width/100 {
			width = step * math.Ceil(width/step-1e-6)
			low, count = low-step/2, math.Floor((length+step/2)/width)+1
		}
	}
	edges := make([]float64, int(count)+1)
	for i := range edges {
		edges[i] = low + float64(i)*width
	}
	return edges
}
