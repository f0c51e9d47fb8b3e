package estimators

import (
	"math"
	"slices"

	"alea/internal/law"
	"alea/internal/result"
	"alea/internal/vector"
)

const (
	// maxFamilyGroups bounds the jackknife: the families are dealt into so many groups.
	maxFamilyGroups = 32
	// minFamilies is the least effective number of families that gives intervals.
	minFamilies = 3
)

// Axis says how an input depends on its dimension of standard space.
type Axis struct {
	// Cuts, for a choice, are the rising coordinates at which its value changes.
	Cuts []float64
	// Discrete inputs keep their laws under a perturbation.
	Discrete bool
	// Scrambled marks a seed: near coordinates have unrelated effects.
	Scrambled bool
}

// FailureRegion explains an event from a sample of the inputs given that event.
type FailureRegion struct {
	// Points and Families are effective numbers, (Σw)²/Σw² (Kish 1965).
	Points, Families float64

	axes        []Axis
	coordinates []float64
	// weights sum to 1, and so do shares, which are their sums by group.
	weights, shares []float64
	groups          []int
	confidence      float64
	// freedom is 0 when the families are too few to show the error.
	freedom float64
}

// NewFailureRegion prepares a sample that is not empty.
func NewFailureRegion(sample *FailingSample, axes []Axis, confidence float64) *FailureRegion {
	r := &FailureRegion{axes: axes, coordinates: sample.Coordinates, confidence: confidence}
	r.weights = slices.Clone(sample.Weights)
	total := vector.Sum(r.weights)
	ordinals := map[int]int{}
	var families []float64
	for j, family := range sample.Families {
		if _, known := ordinals[family]; !known {
			ordinals[family], families = len(families), append(families, 0)
		}
		r.weights[j] /= total
		families[ordinals[family]] += r.weights[j]
	}
	r.Points, r.Families = effectiveCount(r.weights), effectiveCount(families)

	groups := min(len(families), maxFamilyGroups)
	groupOf := func(j int) int { return ordinals[sample.Families[j]] % groups }
	if r.Families < minFamilies {
		// Stretches of the sample stand in for families, and give no interval.
		groups = min(sample.Len(), maxFamilyGroups)
		groupOf = func(j int) int { return j * groups / sample.Len() }
	}
	r.shares = make([]float64, groups)
	for j, weight := range r.weights {
		r.groups = append(r.groups, groupOf(j))
		r.shares[r.groups[j]] += weight
	}
	if r.Families >= minFamilies {
		r.freedom = effectiveCount(r.shares) - 1
	}
	return r
}

// HasIntervals reports whether there are enough families to show the error.
func (r *FailureRegion) HasIntervals() bool { return r.freedom > 0 }

// independent is roughly how many independent points the sample is worth: more
// than its families, and fewer than its points.
func (r *FailureRegion) independent() float64 { return math.Sqrt(r.Points * r.Families) }

func (r *FailureRegion) point(j int) []float64 {
	return r.coordinates[j*len(r.axes) : (j+1)*len(r.axes)]
}

// column returns the points' coordinates along one dimension.
func (r *FailureRegion) column(dimension int) []float64 {
	column := make([]float64, len(r.weights))
	for j := range column {
		column[j] = r.coordinates[j*len(r.axes)+dimension]
	}
	return column
}

// byGroup sums a weighted function of the points in each group.
func (r *FailureRegion) byGroup(of func(j int) float64) []float64 {
	sums := make([]float64, len(r.shares))
	for j, weight := range r.weights {
		sums[r.groups[j]] += weight * of(j)
	}
	return sums
}

// mean is that of a function summed by group, with one group left out.
func (r *FailureRegion) mean(sums []float64, without int) float64 {
	var sum, weight float64
	for g, share := range r.shares {
		if g != without {
			sum, weight = sum+sums[g], weight+share
		}
	}
	return sum / weight
}

// meanSquared estimates the square of that mean from pairs of different groups,
// so that noise does not add to it.
func (r *FailureRegion) meanSquared(sums []float64, without int) float64 {
	var sum, weight, products, pairs float64
	for g, share := range r.shares {
		if g != without {
			products, pairs = products+sum*sums[g], pairs+weight*share
			sum, weight = sum+sums[g], weight+share
		}
	}
	return products / pairs
}

// jackknife returns a statistic of the whole sample, and its standard error.
func (r *FailureRegion) jackknife(statistic func(without int) float64) (value, stderr float64) {
	replicas := make([]float64, len(r.shares))
	for g := range replicas {
		replicas[g] = statistic(g)
	}
	return statistic(noneLeftOut), jackknifeError(replicas)
}

// reach is the half-width of an interval in standard errors, or NaN.
func (r *FailureRegion) reach() float64 { return student(r.confidence, r.freedom) }

// share keeps an estimate between 0 and 1, and drops the error if it is not known.
func (r *FailureRegion) share(value, low, high, stderr float64) result.Estimate {
	clip := func(x float64) float64 { return min(max(x, 0), 1) }
	if !r.HasIntervals() {
		return result.Value(clip(value))
	}
	return result.Interval(clip(value), clip(min(low, value)), clip(max(high, value)), stderr)
}

// Importance returns the squared direction cosines of the mean failing point
// (Dutfoy 2010, eq. 27), and its distance from the origin. There are none if
// that point cannot be told from the origin. A seed's factor is 0.
func (r *FailureRegion) Importance() (factors []result.Estimate, distance float64) {
	sums := make([][]float64, len(r.axes))
	for i, axis := range r.axes {
		column := r.column(i)
		sums[i] = r.byGroup(func(j int) float64 { return axis.centre(column[j]) })
	}
	norms := map[int]float64{}
	norm, noise := r.jackknife(func(without int) float64 {
		for i := range sums {
			norms[without] += r.meanSquared(sums[i], without)
		}
		return norms[without]
	})
	const significant = 2.5
	if !(norm > significant*noise) {
		return nil, 0
	}
	var positive float64
	for i := range sums {
		positive += max(r.meanSquared(sums[i], noneLeftOut), 0)
	}
	for i := range sums {
		// The cosine is nearer to normal than its square.
		cosine, stderr := r.jackknife(func(without int) float64 { return r.mean(sums[i], without) / math.Sqrt(norms[without]) })
		low, high := max(math.Abs(cosine)-r.reach()*stderr, 0), math.Abs(cosine)+r.reach()*stderr
		factors = append(factors, r.share(r.meanSquared(sums[i], noneLeftOut)/positive, low*low, high*high, 2*math.Abs(cosine)*stderr))
	}
	return factors, math.Sqrt(norm)
}

// centre is the mean of the coordinates that have the same effect as u.
func (a Axis) centre(u float64) float64 {
	switch {
	case a.Scrambled:
		return 0
	case a.Cuts == nil:
		return u
	}
	cell := a.cell(a.cellOf(u))
	return (math.Exp(-cell.low*cell.low/2) - math.Exp(-cell.high*cell.high/2)) / math.Sqrt(2*math.Pi) / cell.mass()
}

func (a Axis) cellOf(u float64) int {
	index, _ := slices.BinarySearch(a.Cuts, u)
	return index
}

// cell is the stretch that gives a choice its value of that index.
func (a Axis) cell(index int) stretch {
	s := stretch{math.Inf(-1), math.Inf(1)}
	if index > 0 {
		s.low = a.Cuts[index-1]
	}
	if index < len(a.Cuts) {
		s.high = a.Cuts[index]
	}
	return s
}

// stretch is an interval of one standard normal coordinate.
type stretch struct{ low, high float64 }

func (s stretch) mass() float64 {
	if s.low > 0 {
		return law.Phi(s.low).Q - law.Phi(s.high).Q
	}
	return law.Phi(s.high).P - law.Phi(s.low).P
}

func effectiveCount(weights []float64) float64 {
	var sum, squares float64
	for _, weight := range weights {
		sum, squares = sum+weight, squares+weight*weight
	}
	return sum * sum / squares
}
