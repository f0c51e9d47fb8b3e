package limitstate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// leastShare keeps every region found in the mixture.
	leastShare = 0.01
	// leastVariance keeps a component from collapsing. Its loose copy covers its tails.
	leastVariance = 0.3
)

// refit is a step of the cross-entropy method for a mixture (Kurtz and Song 2013):
// each component takes the weighted moments of the draws that it owns.
func refit(components []component, draws []draw) []component {
	mixture := newMixture(components)
	owned, masses := make([][]draw, len(components)), make([]logSum, len(components))
	var total logSum
	for _, d := range draws {
		k := mixture.owner(d.u)
		owned[k] = append(owned[k], d)
		masses[k].add(d.logWeight)
		total.add(d.logWeight)
	}
	fitted, trust := slices.Clone(components), float64(len(draws))/float64(len(draws)+10*len(components))
	for k := range fitted {
		if len(owned[k]) >= 5 {
			fitted[k].match(owned[k])
		}
		fitted[k].Share = (1-trust)*fitted[k].Share + trust*math.Exp(masses[k].log()-total.log())
	}
	return normalised(fitted)
}

func normalised(components []component) []component {
	for _, least := range []float64{leastShare, 0} {
		total := 0.0
		for _, c := range components {
			total += c.Share
		}
		for k := range components {
			components[k].Share = max(components[k].Share/total, least)
		}
	}
	return components
}

// match moves a component only as far as the draws can tell from chance. In many
// dimensions their raw moments would add more noise than they take away.
func (c *component) match(draws []draw) {
	weights := tempered(draws)
	noise := floats.Dot(weights, weights)
	mean, variance := make([]float64, len(c.Mean)), make([]float64, len(c.Mean))
	for j, d := range draws {
		floats.AddScaled(mean, weights[j], d.u)
	}
	shift, centre := moved(mean, -1, c.Mean), c.Mean
	if length := norm(c.Mean); length > 1 {
		radial := floats.Dot(shift, c.Mean) / (length * length)
		shift, centre = moved(shift, -radial, c.Mean), scaled(1+radial, c.Mean)
	}
	floats.Div(shift, c.Scale)
	c.Mean = moved(centre, 1, floats.MulTo(shift, denoised(shift, noise), c.Scale))

	for j, d := range draws {
		for i, x := range d.u {
			variance[i] += weights[j] * (x - c.Mean[i]) * (x - c.Mean[i])
		}
	}
	// The logarithm of a variance has twice the noise of a mean, and is low by that of a mean.
	change := make([]float64, len(variance))
	for i, scale := range c.Scale {
		change[i] = math.Log(max(variance[i], leastVariance/2)/(scale*scale)) + noise
	}
	common := floats.Sum(change) / float64(len(change))
	floats.AddConst(-common, change)
	change = denoised(change, 2*noise)
	for i, scale := range c.Scale {
		change[i] = max(scale*math.Exp((common+change[i])/2), math.Sqrt(leastVariance))
	}
	c.Scale = change
}

// tempered returns weights that sum to 1, raised to a power that leaves them
// worth enough draws for their dimension (Koblents and Míguez 2015).
func tempered(draws []draw) []float64 {
	worth := min(0.3*float64(len(draws)), float64(6+2*len(draws[0].u)))
	weights := make([]float64, len(draws))
	for power := 1.0; ; power *= 0.85 {
		for j, d := range draws {
			weights[j] = power * d.logWeight
		}
		total := floats.LogSumExp(weights)
		for j := range weights {
			weights[j] = math.Exp(weights[j] - total)
		}
		if power < 0.01 || 1/floats.Dot(weights, weights) >= worth {
			return weights
		}
	}
}

// denoised takes numbers that each have a noise of this variance. It keeps those
// that stand out (Donoho and Johnstone 1994), and shrinks the others together
// (James and Stein 1961).
func denoised(x []float64, noise float64) []float64 {
	limit := noise * (2*math.Log(float64(len(x))) + 4)
	count, squares := 0.0, 0.0
	for _, x := range x {
		if x*x <= limit {
			count, squares = count+1, squares+x*x
		}
	}
	kept := slices.Clone(x)
	for i, x := range x {
		if x*x <= limit && squares > 0 {
			kept[i] *= max(0, 1-noise*(count+math.Sqrt(count))/squares)
		}
	}
	return kept
}
