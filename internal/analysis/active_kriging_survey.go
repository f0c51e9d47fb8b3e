package analysis

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"alea/internal/limitstate"
	"alea/internal/surrogate/kriging"
)

// surveyChance is what each limit of a survey leaves out. It is not the confidence's,
// so that the runs do not depend on that.
const surveyChance = 0.02

// A survey is a rough look at the surrogate, and the batch that it calls for.
type survey struct {
	probability, low, high float64
	// highIfSafe is high without regard to failed runs.
	highIfSafe float64
	// doubt is the part of the gap between low and high that runs could close.
	doubt float64
	// unscouted counts the bearings that no run has gone far enough along.
	unscouted int
	// next has the points of the batch, one after the other.
	next []float64
}

func (s survey) numbers() []float64 {
	return append([]float64{s.probability, s.low, s.high, s.highIfSafe, s.doubt, float64(s.unscouted)}, s.next...)
}

func surveyOf(n []float64) survey { return survey{n[0], n[1], n[2], n[3], n[4], int(n[5]), n[6:]} }

func (s survey) settled(tolerance float64) bool {
	return s.doubt <= 2*tolerance*s.high || s.high < leastActiveProbability
}

func (r *activeRun) survey() (s survey) {
	d := r.space.dimension()
	size := 250 + 25*d
	centres := r.belief.centres(surveyChance, size, 0, r.key("centres"))
	cloud := limitstate.Around(centres, d).Sample(4*size+4*r.batch, d, r.key("survey"))
	unsure, suspect := limitstate.Cloud{}, limitstate.Cloud{}
	for i, v := range r.belief.views(cloud.Points) {
		weight, kind := cloud.Weights[i], &unsure
		s.probability, s.low, s.high = s.probability+weight*v.inEvent(), s.low+weight*v.lower(surveyChance), s.high+weight*v.upper(surveyChance)
		if v.suspect() {
			kind = &suspect
		} else {
			s.highIfSafe += weight * v.atMost(surveyChance)
		}
		kind.Add(cloud.Points[i], weight*v.doubt(surveyChance))
	}
	s.probability, s.low, s.high, s.doubt = min(s.probability, 1), min(s.low, 1), min(s.high, 1), unsure.Mass()+suspect.Mass()

	scouts := r.scouts(&s)
	share := r.batch
	if !s.settled(r.tolerance) { // one run in two, whatever the size of a batch
		share = (len(r.points)+r.batch)/2 - len(r.points)/2
	}
	next := scouts[:min(len(scouts), share)]
	if left := r.batch - len(next); s.doubt > 0 {
		// Runs among the suspect points find the edge of the region where runs fail.
		probes := int(float64(left)*suspect.Mass()/s.doubt + r.key("probes").Uniform(0))
		next = append(next, distinctPoints(suspect.Resample(probes, r.key("suspects")))...)
		next = append(next, r.informative(unsure, r.batch-len(next))...)
	}
	s.next = slices.Concat(next...)
	return s
}

func distinctPoints(points [][]float64) [][]float64 {
	return slices.CompactFunc(points, slices.Equal)
}

// informative chooses the points that most lower the variance over the doubtful mass,
// a cheap form of stepwise uncertainty reduction (Chevalier et al. 2014).
func (r *activeRun) informative(unsure limitstate.Cloud, count int) (points [][]float64) {
	candidates := unsure.Resample(max(120, 3*count), r.key("candidates"))
	if count == 0 || len(candidates) == 0 {
		return nil
	}
	outlook := r.belief.model.Outlook(r.belief.space.places(candidates))
	outlook.Level()
	for _, i := range kriging.Choose(count, outlook) {
		if nearest(candidates[i], points) > 0 {
			points = append(points, candidates[i])
		}
	}
	return points
}

// scouts returns the points, least explored first, that would show a failure region
// beyond a plane, if it held a few per cent of the probability. The surrogate cannot
// foresee a mode of failure that no run has met. It notes those that are far from done.
func (r *activeRun) scouts(s *survey) (scouts [][]float64) {
	const beyond, done, nearlyDone = 0.9, 0.9, 0.8
	distance := min(max(beyond-mathext.NormalQuantile(cmp.Or(s.probability, s.high)), 2.5), 8)
	// reached is the share of the way to a point that some run has gone.
	reached := func(point []float64) (farthest float64) {
		for _, u := range r.points {
			var along, whole float64
			for i, x := range point {
				along, whole = along+u[i]*x, whole+x*x
			}
			farthest = max(farthest, along/whole)
		}
		return farthest
	}
	bearings := r.space.bearings()
	for _, bearing := range bearings {
		for i := range bearing {
			bearing[i] *= distance
		}
		if share := reached(bearing); share < done {
			if scouts = append(scouts, bearing); share < nearlyDone {
				s.unscouted++
			}
		}
	}
	slices.SortStableFunc(scouts, func(a, b []float64) int { return cmp.Compare(reached(a), reached(b)) })
	return scouts
}
