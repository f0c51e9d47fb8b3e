package surrogate

import (
	"cmp"
	"math"
	"slices"
)

// Partition shares out an expansion's variance among factors, each a variable or
// a group of them, and among their interactions (Sudret 2008).
type Partition struct {
	Factors int
	// Sets are the sets of factors up to some order: each factor, then the pairs,
	// and so on, each order sorted.
	Sets     [][]int
	factorOf []int
}

// PartitionSize counts the sets of a partition, up to MaxSize.
func PartitionSize(factors, order int) int {
	size, sets := 0.0, 1.0
	for k := 1; k <= min(order, factors); k++ {
		sets *= float64(factors-k+1) / float64(k)
		size += sets
	}
	return int(min(math.Round(size), MaxSize))
}

// NewPartition takes the factor of each variable, counted from 0.
func NewPartition(factorOf []int, order int) *Partition {
	p := &Partition{Factors: slices.Max(factorOf) + 1, factorOf: factorOf}
	for factor := range p.Factors {
		p.Sets = append(p.Sets, []int{factor})
	}
	for i := 0; i < len(p.Sets) && len(p.Sets[i]) < order; i++ {
		for factor := slices.Max(p.Sets[i]) + 1; factor < p.Factors; factor++ {
			p.Sets = append(p.Sets, append(slices.Clone(p.Sets[i]), factor))
		}
	}
	return p
}

// FactorsOf appends to dst the factors that a term involves, in rising order.
func (p *Partition) FactorsOf(dst []int, term Term) []int {
	for _, power := range term {
		dst = append(dst, p.factorOf[power.Variable])
	}
	slices.Sort(dst)
	return slices.Compact(dst)
}

// Variances are the parts of a variance, in units of Unit², so that neither huge
// nor tiny outputs lose their indices. The zero value is that of no output.
type Variances struct {
	Unit, Whole float64
	// Pure has the part of each set that is due to all its factors together and to
	// no fewer. Total has all that involves each factor.
	Pure, Total []float64
}

// Variances sums the squares of an expansion's coefficients.
func (p *Partition) Variances(e Expansion) Variances {
	v := Variances{Pure: make([]float64, len(p.Sets)), Total: make([]float64, p.Factors)}
	for _, coefficient := range e.Coefficients[1:] {
		v.Unit = max(v.Unit, math.Abs(coefficient))
	}
	var factors []int
	for i, term := range e.Terms {
		if i == 0 || e.Coefficients[i] == 0 {
			continue
		}
		square := (e.Coefficients[i] / v.Unit) * (e.Coefficients[i] / v.Unit)
		v.Whole += square
		factors = p.FactorsOf(factors[:0], term)
		for _, factor := range factors {
			v.Total[factor] += square
		}
		if set, found := slices.BinarySearchFunc(p.Sets, factors, compareSets); found {
			v.Pure[set] += square
		}
	}
	return v
}

func compareSets(a, b []int) int { return cmp.Or(cmp.Compare(len(a), len(b)), slices.Compare(a, b)) }

// Add takes in another output, for the aggregated indices (Gamboa et al. 2013).
func (v *Variances) Add(other Variances) {
	if v.Pure == nil {
		v.Pure, v.Total = make([]float64, len(other.Pure)), make([]float64, len(other.Total))
	}
	if other.Unit == 0 {
		return
	}
	unit := max(v.Unit, other.Unit)
	own, added := (v.Unit/unit)*(v.Unit/unit), (other.Unit/unit)*(other.Unit/unit)
	v.Unit, v.Whole = unit, own*v.Whole+added*other.Whole
	for i, part := range other.Pure {
		v.Pure[i] = own*v.Pure[i] + added*part
	}
	for i, part := range other.Total {
		v.Total[i] = own*v.Total[i] + added*part
	}
}

// Indices returns the Sobol' indices: the pure one of each set, and then the total
// one of each factor. They are NaN if there is no variance.
func (v Variances) Indices() []float64 {
	indices := slices.Concat(v.Pure, v.Total)
	for i := range indices {
		indices[i] /= v.Whole
	}
	return indices
}

// Shares returns two more parts of the variance for each set, in the units of
// Variances: what its factors explain alone, and all that involves any of them.
func (p *Partition) Shares(e Expansion, unit float64) (closed, total []float64) {
	closed, total = make([]float64, len(p.Sets)), make([]float64, len(p.Sets))
	var factors []int
	for i := 1; i < len(e.Terms); i++ {
		square := (e.Coefficients[i] / unit) * (e.Coefficients[i] / unit)
		factors = p.FactorsOf(factors[:0], e.Terms[i])
		for set, members := range p.Sets {
			shared := 0
			for _, factor := range members {
				if slices.Contains(factors, factor) {
					shared++
				}
			}
			if shared > 0 {
				total[set] += square
			}
			if shared == len(factors) {
				closed[set] += square
			}
		}
	}
	return closed, total
}
