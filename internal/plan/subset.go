package plan

import (
	"math"
	"slices"

	"alea/internal/random"
	"alea/internal/run"
)

// Population is the points of one level of a splitting method, such as subset
// simulation (Au and Beck 2001).
type Population struct {
	// Points are in standard space.
	Points run.Matrix
	// Scores fall towards the event. That of a failed run is +Inf.
	Scores []float64
	// Ancestors gives the first-level point from which each descends. It never
	// decreases, so a family's members are neighbours.
	Ancestors []int
}

// Len is the number of points.
func (p *Population) Len() int { return len(p.Scores) }

// Resize makes room for so many points, whose values are then unspecified.
func (p *Population) Resize(size, dimensions int) {
	p.Points.Resize(size, dimensions)
	p.Scores, p.Ancestors = slices.Grow(p.Scores[:0], size)[:size], slices.Grow(p.Ancestors[:0], size)[:size]
}

// Set writes point i.
func (p *Population) Set(i int, u []float64, score float64, ancestor int) {
	copy(p.Points.Row(i), u)
	p.Scores[i], p.Ancestors[i] = score, ancestor
}

// Cut ends a level: the points whose score is at most Ceiling survive.
type Cut struct {
	Ceiling   float64
	Survivors []int
	// Pivot is the first point whose score sets the ceiling.
	Pivot int
	// Worst is the highest score of a survivor.
	Worst float64
}

// Cut keeps about target points, and always fewer than limit. Tied points stay or
// go together. As a rule they go, which leaves the estimate unbiased (Bréhier et
// al. 2016); they stay if too few would be left. On a plateau none may survive.
func (p *Population) Cut(target, limit int) Cut {
	sorted := slices.Clone(p.Scores)
	slices.Sort(sorted)
	pivot := sorted[target]
	below, _ := slices.BinarySearch(sorted, pivot)
	through := target
	for through < len(sorted) && sorted[through] == pivot {
		through++
	}
	cut := Cut{Ceiling: math.Nextafter(pivot, math.Inf(-1)), Pivot: slices.Index(p.Scores, pivot), Worst: sorted[max(below-1, 0)]}
	if 2*below < target && below*through < target*target && through < limit && !math.IsInf(pivot, 1) {
		cut.Ceiling, cut.Worst = pivot, pivot
	}
	for i, score := range p.Scores {
		if score <= cut.Ceiling {
			cut.Survivors = append(cut.Survivors, i)
		}
	}
	return cut
}

// Chain is a Markov chain that fills some rows of the next population.
type Chain struct {
	// Start is its first state, a point of the present population.
	Start int
	Steps int
	// Rows receive its last states, one each.
	Rows run.Span
}

// shares deals size rows to the survivors, as evenly as can be and each with the
// same expectation (systematic resampling).
func shares(survivors []int, size int, key random.Key, each func(survivor int, rows run.Span)) {
	offset := key.Below(0, len(survivors))
	for i, survivor := range survivors {
		each(survivor, run.Span{First: (i*size + offset) / len(survivors), End: ((i+1)*size + offset) / len(survivors)})
	}
}

// SubsetStage grows a chain from each survivor, and keeps every state.
func SubsetStage(survivors []int, size int, key random.Key) []Chain {
	chains := make([]Chain, 0, len(survivors))
	shares(survivors, size, key, func(survivor int, rows run.Span) {
		chains = append(chains, Chain{survivor, rows.Len() - 1, rows})
	})
	return chains
}

// ParticleStage leaves the survivors where they are, and replaces each other
// particle by a copy of a survivor that then makes so many moves.
func ParticleStage(survivors []int, size, moves int, key random.Key) []Chain {
	chains := make([]Chain, 0, size)
	shares(survivors, size, key, func(survivor int, rows run.Span) {
		for row := rows.First; row < rows.End; row++ {
			chains = append(chains, Chain{survivor, min(row-rows.First, 1) * moves, run.Span{First: row, End: row + 1}})
		}
	})
	return chains
}

// StirStage moves every point, to search a plateau.
func StirStage(size, moves int) []Chain {
	chains := make([]Chain, size)
	for i := range chains {
		chains[i] = Chain{i, moves, run.Span{First: i, End: i + 1}}
	}
	return chains
}
