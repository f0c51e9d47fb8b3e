package surrogate

import (
	"encoding/binary"
	"slices"
)

const (
	// Up to completeDegree a search offers every term, if they are few enough.
	completeDegree = 4
	// leastTopDegree is reached even if the lower degrees bring nothing.
	leastTopDegree = 6
	// progress is the factor by which a degree must cut the error to count as a gain.
	progress = 0.9
)

// sparse runs LARS at rising degrees until two in a row bring no gain. A whole
// basis soon outgrows memory and drowns the true terms in false ones, so each
// degree offers the neighbours of those found so far (Jakeman, Eldred and Sargsyan
// 2015). A degree that the user chose is at last tried whole.
func (t *termTable) sparse(y []float64, s Search) trial {
	rows := len(y)
	maxTerms := min(s.MaxTerms, rows-t.group-1, max(adaptiveValues/rows, len(t.families)+1))
	room := min(8*s.MaxTerms, adaptiveValues/rows)
	best := t.newPath(y).best()
	latest, whole := best, 0
	for degree, stalls := 0, 0; degree < s.topDegree() && best.risk > exactFit && (stalls < 2 || degree < leastTopDegree); stalls++ {
		if degree++; degree > completeDegree {
			degree = min(degree+1, s.topDegree())
		}
		offer := newOffer(s.truncation(t, degree), room)
		if degree == 1 || degree <= completeDegree && offer.Size() <= min(room, max(2*rows, 300)) {
			offer.terms, whole = offer.Terms()[1:], degree
		} else {
			offer.around(slices.Concat(best.Terms, latest.Terms))
		}
		if latest = t.lars(y, offer.terms, maxTerms); latest.risk < progress*best.risk {
			stalls = -1
		}
		if latest.risk < best.risk {
			best = latest
		}
	}
	if s.Degree > whole && best.risk > exactFit {
		if latest = t.lars(y, s.truncation(t, s.Degree).Terms()[1:], maxTerms); latest.risk < best.risk {
			best = latest
		}
	}
	return best
}

// An offer gathers distinct candidates within a truncation, while there is room.
type offer struct {
	Truncation
	terms  []Term
	room   int
	seen   map[string]bool
	key    []byte
	costs  []float64
	budget float64
}

func newOffer(truncation Truncation, room int) *offer {
	o := &offer{Truncation: truncation, room: room, seen: map[string]bool{"": true}}
	o.costs, o.budget = truncation.costs()
	return o
}

func (o *offer) add(term Term) {
	left := o.budget
	o.key = o.key[:0]
	for _, power := range term {
		if power.Degree > min(o.Degree, o.Limits[power.Variable]) {
			return
		}
		left -= o.costs[power.Degree]
		o.key = append(binary.AppendUvarint(o.key, uint64(power.Variable)), byte(power.Degree))
	}
	if left >= 0 && len(o.terms) < o.room && !o.seen[string(o.key)] {
		o.seen[string(o.key)] = true
		o.terms = append(o.terms, slices.Clone(term))
	}
}

// around offers the terms found, those of one variable, and then the neighbours of
// the first found. A step of two degrees serves functions that are even or odd.
func (o *offer) around(found []Term) {
	for _, term := range found {
		o.add(term)
	}
	for degree := 1; degree <= o.Degree && (degree == 1 || len(o.terms) < o.room/2); degree++ {
		for variable := range o.Limits {
			o.add(Term{{variable, degree}})
		}
	}
	var neighbour Term
	for _, term := range found {
		for variable := 0; variable < len(o.Limits) && len(o.terms) < o.room; variable++ {
			at, present := slices.BinarySearchFunc(term, variable, func(p Power, v int) int { return p.Variable - v })
			for _, step := range [...]int{1, 2, -1, -2} {
				if neighbour = append(neighbour[:0], term...); !present {
					neighbour = slices.Insert(neighbour, at, Power{Variable: variable})
				}
				if neighbour[at].Degree += step; neighbour[at].Degree > 0 {
					o.add(neighbour)
				} else if neighbour[at].Degree == 0 {
					o.add(slices.Delete(neighbour, at, at+1))
				}
			}
		}
	}
}
