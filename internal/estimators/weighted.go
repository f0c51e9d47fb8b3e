package estimators

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/stat/distuv"
)

// WeightedHits accumulates the weights of the points of an importance sample that
// fall in an event. The others weigh 0, and only their count matters.
type WeightedHits struct {
	Count int
	// Foreseen is a weight that a point in the event is known to be able to have, or 0.
	Foreseen float64
	// The sums are in units of the greatest weight, so that no square underflows.
	greatest, sum, squares float64
	// heaviest are the greatest weights, falling.
	heaviest []float64
}

// tailWeights is the most weights by which their tail is judged.
const tailWeights = 64

// Add counts a point in the event.
func (w *WeightedHits) Add(weight float64) {
	w.Count++
	if at := sort.Search(len(w.heaviest), func(i int) bool { return w.heaviest[i] < weight }); at <= tailWeights && weight > 0 {
		w.heaviest = slices.Insert(w.heaviest[:min(len(w.heaviest), tailWeights)], at, weight)
	}
	if weight > w.greatest {
		ratio := w.greatest / weight
		w.greatest, w.sum, w.squares = weight, w.sum*ratio, w.squares*ratio*ratio
	}
	if weight > 0 {
		weight /= w.greatest
		w.sum, w.squares = w.sum+weight, w.squares+weight*weight
	}
}

// Worth is the number of equal weights that would be as precise (Kong 1992).
func (w *WeightedHits) Worth() float64 {
	if w.sum == 0 {
		return 0
	}
	return w.sum * w.sum / w.squares
}

// Estimate returns the probability from a sample of that size, and its standard error.
func (w *WeightedHits) Estimate(samples int) (probability, stderr float64) {
	n := float64(samples)
	return min(w.greatest*w.sum/n, 1), w.greatest * math.Sqrt(max(w.squares-w.sum*w.sum/n, 0)/(n*(n-1)))
}

// Tail returns Hill's (1975) index of the weights, which is 0 if they are equal and
// 1 or more if they seem to have no mean, and the greatest weight to expect in a
// sample several times as large (Weissman 1978).
func (w *WeightedHits) Tail() (index, unseen float64) {
	const larger = 4
	count := min(int(math.Sqrt(float64(w.Count))), len(w.heaviest)-1)
	if count < 1 {
		return 0, w.greatest
	}
	for _, weight := range w.heaviest[:count] {
		index += math.Log(weight/w.heaviest[count]) / float64(count)
	}
	return index, max(w.greatest, w.heaviest[count]*math.Pow(larger*float64(count), min(index, 1.5)))
}

// Upper is a one-sided limit that allows for skew. It takes the mean under flat
// Dirichlet weights of the sample and one more point, heavier than any seen
// (Gaffke 2005; Fay and Feuer 1997), and matches a beta law to its two moments.
// With equal weights it is Clopper and Pearson's limit. Without a hit it is 1.
func (w *WeightedHits) Upper(samples int, confidence float64) float64 {
	if w.sum == 0 {
		return 1
	}
	_, unseen := w.Tail()
	unseen = max(unseen, w.Foreseen)
	ratio := w.greatest / unseen
	return min(unseen*dirichletMean(w.sum*ratio+1, w.squares*ratio*ratio+1, samples+1, confidence), 1)
}

// Lower is the other limit, for which the added point weighs nothing.
func (w *WeightedHits) Lower(samples int, confidence float64) float64 {
	return min(w.greatest*dirichletMean(w.sum, w.squares, samples+1, 1-confidence), 1)
}

// dirichletMean is a quantile of the randomly weighted mean of numbers from 0 to 1.
func dirichletMean(sum, squares float64, count int, level float64) float64 {
	points := float64(count)
	mean := sum / points
	variance := (squares/points - mean*mean) / (points + 1)
	if !(variance > 0) {
		return mean
	}
	size := mean*(1-mean)/variance - 1
	return distuv.Beta{Alpha: mean * size, Beta: (1 - mean) * size}.Quantile(level)
}
