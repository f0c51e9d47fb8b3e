package limitstate

import (
	"math"
	"slices"

	"alea/internal/random"
)

// component is a normal law with independent coordinates, and its share of a mixture.
type component struct {
	Share       float64
	Mean, Scale []float64
}

func shifted(share float64, mean []float64) component {
	return component{share, mean, slices.Repeat([]float64{1}, len(mean))}
}

func centred(share float64, dimension int, scale float64) component {
	return component{share, make([]float64, dimension), slices.Repeat([]float64{scale}, dimension)}
}

// Mixture is a law to draw points from. It never changes.
type Mixture struct {
	components []component
	// offsets are the logarithms of each component's share over the product of its scales.
	offsets []float64
}

// newMixture returns the mixture of components whose shares sum to 1.
func newMixture(components []component) *Mixture {
	m := &Mixture{components: components}
	for _, c := range components {
		offset := math.Log(c.Share)
		for _, scale := range c.Scale {
			offset -= math.Log(scale)
		}
		m.offsets = append(m.offsets, offset)
	}
	return m
}

// Numbers returns all that defines the mixture, in order.
func (m *Mixture) Numbers() (numbers []float64) {
	for _, c := range m.components {
		numbers = append(append(append(numbers, c.Share), c.Mean...), c.Scale...)
	}
	return numbers
}

// mixtureOf is the inverse of Numbers.
func mixtureOf(numbers []float64, dimension int) *Mixture {
	var components []component
	for row := range slices.Chunk(numbers, 1+2*dimension) {
		components = append(components, component{row[0], row[1 : 1+dimension], row[1+dimension:]})
	}
	return newMixture(components)
}

// Draw fills u with the point that a key stands for.
func (m *Mixture) Draw(u []float64, key random.Key) {
	k := 0
	for left := key.Uniform(len(u)); k < len(m.components)-1 && left > m.components[k].Share; k++ {
		left -= m.components[k].Share
	}
	for i := range u {
		u[i] = m.components[k].Mean[i] + m.components[k].Scale[i]*key.Normal(i)
	}
}

// LogWeight is the logarithm of the standard normal density over the mixture's.
func (m *Mixture) LogWeight(u []float64) float64 {
	var sum logSum
	for k := range m.components {
		sum.add(m.logDensity(k, u))
	}
	length := norm(u)
	return -length*length/2 - sum.log()
}

// logDensity is that of a component times its share, less the constant common to all.
func (m *Mixture) logDensity(k int, u []float64) float64 {
	mean, scale, squares := m.components[k].Mean[:len(u)], m.components[k].Scale[:len(u)], 0.0
	for i, x := range u {
		z := (x - mean[i]) / scale[i]
		squares += z * z
	}
	return m.offsets[k] - squares/2
}

// owner returns the component most likely to have given u.
func (m *Mixture) owner(u []float64) (owner int) {
	best := math.Inf(-1)
	for k := range m.components {
		if density := m.logDensity(k, u); density > best {
			owner, best = k, density
		}
	}
	return owner
}

// logSum adds numbers that are given by their logarithms.
type logSum struct{ peak, sum float64 }

func (s *logSum) add(x float64) {
	if s.sum == 0 {
		s.peak = x
	} else if x > s.peak {
		s.peak, s.sum = x, s.sum*math.Exp(s.peak-x)
	}
	s.sum += math.Exp(x - s.peak)
}

func (s *logSum) log() float64 { return s.peak + math.Log(s.sum) }
