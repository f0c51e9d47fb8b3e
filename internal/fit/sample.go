// Package fit makes laws from measured data: it estimates the parameters of the
// families in package law, tests how well they fit, and chooses copulas.
//
// Everything is a function of the values alone, whatever their order.
package fit

import (
	"crypto/sha256"
	"fmt"
	"math"
	"slices"
	"strconv"
)

// LeastValues is the size of the smallest sample that a law is made from.
const LeastValues = 5

// Sample is the values of one quantity.
type Sample struct {
	sorted []float64
	// atoms stand for the values in every sum over them.
	atoms    []atom
	n        float64
	mean, sd float64 // sd divides by n
}

type atom struct{ x, weight float64 }

// NewSample checks that a law can be made from the values. A NaN is a missing value.
func NewSample(values []float64) (*Sample, error) {
	sorted := slices.DeleteFunc(slices.Clone(values), math.IsNaN)
	slices.Sort(sorted)
	if len(sorted) < LeastValues {
		return nil, fmt.Errorf("a law needs at least %d values, and it has %d; with so few, give what you know to dist: maxent", LeastValues, len(sorted))
	}
	s := fromSorted(sorted)
	switch width := s.most() - s.least(); {
	case width == 0:
		return nil, fmt.Errorf("all %d values are %v, so no law can be fitted; use dist: constant", len(sorted), sorted[0])
	case !(width < 1e300 && width > 1e-300):
		return nil, fmt.Errorf("the values, from %v to %v, are too large or too small to compute with; change their unit", s.least(), s.most())
	case width < 1e-14*math.Abs(s.mean):
		return nil, fmt.Errorf("the values differ only by rounding, from %v to %v; use dist: constant", s.least(), s.most())
	case len(s.atoms) == 2:
		return nil, fmt.Errorf("it holds only the two values %v and %v, so no continuous law fits; use dist: choice", s.least(), s.most())
	}
	return s, nil
}

func fromSorted(sorted []float64) *Sample {
	const mostAtoms, share = 1000, 24
	s := &Sample{sorted: sorted, n: float64(len(sorted)), atoms: distinct(sorted)}
	middle := s.quantile(0.5)
	s.mean = middle + s.average(func(x float64) float64 { return x - middle })
	width := s.most() - s.least()
	s.sd = width * math.Sqrt(s.average(func(x float64) float64 { return (x - s.mean) / width * ((x - s.mean) / width) }))
	if len(s.atoms) > mostAtoms {
		// A log density may be singular at either end, so the groups narrow towards them.
		s.atoms = condense(s.atoms, func(x float64) float64 {
			return min(x-s.least(), s.most()-x, s.spread()+math.Abs(x-middle)) / share
		})
	}
	return s
}

func distinct(sorted []float64) []atom {
	atoms := make([]atom, 0, len(sorted))
	for i, x := range sorted {
		if i == 0 || x != sorted[i-1] {
			atoms = append(atoms, atom{x: x})
		}
		atoms[len(atoms)-1].weight++
	}
	return atoms
}

// condense replaces each group of neighbours, within the width allowed at its
// first, by Gauss's two-point rule, which keeps its first three moments.
func condense(atoms []atom, width func(x float64) float64) []atom {
	var kept []atom
	for len(atoms) > 0 {
		first, size := atoms[0].x, 1
		for reach := width(first); size < len(atoms) && atoms[size].x-first < reach; {
			size++
		}
		if size <= 2 {
			kept = append(kept, atoms[:size]...)
		} else {
			kept = append(kept, gaussPair(atoms[:size])...)
		}
		atoms = atoms[size:]
	}
	return kept
}

func gaussPair(group []atom) []atom {
	first, width := group[0].x, group[len(group)-1].x-group[0].x
	var total, mean, second, third float64
	for _, a := range group {
		total, mean = total+a.weight, mean+a.weight*(a.x-first)/width
	}
	mean /= total
	for _, a := range group {
		d := (a.x-first)/width - mean
		second, third = second+a.weight*d*d, third+a.weight*d*d*d
	}
	lean := third / second / 2
	radius := math.Sqrt(lean*lean + second/total)
	return []atom{
		{first + width*(mean+lean-radius), total * (radius + lean) / (2 * radius)},
		{first + width*(mean+lean+radius), total * (radius - lean) / (2 * radius)},
	}
}

// Len returns the number of values.
func (s *Sample) Len() int { return len(s.sorted) }

func (s *Sample) least() float64 { return s.sorted[0] }
func (s *Sample) most() float64  { return s.sorted[len(s.sorted)-1] }

func (s *Sample) average(f func(x float64) float64) float64 {
	sum := 0.0
	for _, a := range s.atoms {
		sum += a.weight * f(a.x)
	}
	return sum / s.n
}

// standardMoment is the skewness for 3, and the kurtosis for 4.
func (s *Sample) standardMoment(order float64) float64 {
	return s.average(func(x float64) float64 { return math.Pow((x-s.mean)/s.sd, order) })
}

func (s *Sample) quantile(p float64) float64 {
	whole, part := math.Modf(p * (s.n - 1))
	below := s.sorted[int(whole)]
	return below + part*(s.sorted[min(int(whole)+1, len(s.sorted)-1)]-below)
}

// spread is an sd that outliers do not inflate.
func (s *Sample) spread() float64 {
	sd := s.sd * math.Sqrt(s.n/(s.n-1))
	if quartiles := s.quantile(0.75) - s.quantile(0.25); quartiles > 0 {
		return min(sd, quartiles/1.34)
	}
	return sd
}

// Describe identifies the values, to the 15 digits that a spreadsheet keeps. It
// is part of a campaign's fingerprint, so it must never change.
func (s *Sample) Describe() string {
	digest := sha256.New()
	var text []byte
	for _, x := range s.sorted {
		if x == 0 {
			x = 0 // and not -0
		}
		text = append(strconv.AppendFloat(text[:0], x, 'e', 14, 64), '\n')
		digest.Write(text)
	}
	return fmt.Sprintf("%d values #%x", len(s.sorted), digest.Sum(nil)[:6])
}
