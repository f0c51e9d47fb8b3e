package limitstate

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"alea/internal/law"
	"alea/internal/random"
)

// The second-order approximations of the probability beyond a design point. Each
// is NaN where a factor 1 + cκ under its root is too near 0, or below.

// Breitung is the asymptotic formula of Breitung (1984).
func Breitung(axis law.Marginal, beta float64, curvatures []float64) float64 {
	return axis.CDF(-beta).P * bending(beta, curvatures)
}

// Hohenbichler is the formula of Hohenbichler and Rackwitz (1988).
func Hohenbichler(axis law.Marginal, beta float64, curvatures []float64) float64 {
	tail := axis.CDF(-beta).P
	return tail * bending(math.Exp(axis.LogDensity(beta))/tail, curvatures)
}

// Tvedt is the three-term formula of Tvedt (1983), for a normal space.
func Tvedt(beta float64, curvatures []float64) float64 {
	tail, first, turned := law.Phi(-beta).P, bending(beta, curvatures), complex(1, 0)
	for _, curvature := range curvatures {
		turned /= cmplx.Sqrt(complex(1+beta*curvature, curvature))
	}
	gap := beta*tail - math.Exp(law.Normal{SD: 1}.LogDensity(beta))
	return tail*first + gap*(first-bending(beta+1, curvatures)) + (beta+1)*gap*(first-real(turned))
}

// bending is Π (1 + cκ)^(-1/2).
func bending(c float64, curvatures []float64) float64 {
	const leastFactor = 0.01
	product := 1.0
	for _, curvature := range curvatures {
		if 1+c*curvature < leastFactor {
			return math.NaN()
		}
		product /= math.Sqrt(1 + c*curvature)
	}
	return product
}

// Overlaps says how the half-spaces beyond the design points cover each other.
// own[k] is the share of half-space k that is in none before it, so that their
// union has the probability Σ own[k]·P[k]. exposed[k] is the share of plane k that
// is in no other, which scales the union's derivative by that β. Both are means
// over fixed points drawn beyond each plane, and err by less than 0.004.
func Overlaps(axis law.Marginal, points []DesignPoint) (own, exposed []float64) {
	const draws = 1 << 14
	if len(points) == 1 {
		return []float64{1}, []float64{1}
	}
	own, exposed = make([]float64, len(points)), make([]float64, len(points))
	cosines := make([][]float64, len(points))
	for k, point := range points {
		for _, other := range points {
			cosines[k] = append(cosines[k], floats.Dot(point.Alpha, other.Alpha))
		}
	}
	key, along := random.NewKey(0, "overlaps"), make([]float64, len(points))
	for draw := range draws {
		z := normals(key.Derive(draw), len(points[0].Alpha))
		for k, point := range points {
			along[k] = floats.Dot(point.Alpha, z)
		}
		spread := lateralSpread(axis, key.Uniform(draws+draw))
		// free reports whether the point at this depth beyond plane k is outside the others.
		free := func(k int, depth float64, others []DesignPoint) bool {
			for j, other := range others {
				if j != k && depth*cosines[k][j]+spread(depth)*(along[j]-along[k]*cosines[k][j]) > other.Beta {
					return false
				}
			}
			return true
		}
		for k, point := range points {
			tail := axis.CDF(-point.Beta).P * (float64(draw) + 0.5) / draws
			if free(k, -axis.Quantile(law.Below(tail)), points[:k]) {
				own[k] += 1.0 / draws
			}
			if free(k, point.Beta, points) {
				exposed[k] += 1.0 / draws
			}
		}
	}
	return own, exposed
}

// lateralSpread draws the factor that makes normal numbers into the other
// coordinates of a spherical vector, given one of them (Kotz and Nadarajah 2004).
func lateralSpread(axis law.Marginal, uniform float64) func(given float64) float64 {
	student, heavy := axis.(law.Student)
	if !heavy {
		return func(float64) float64 { return 1 }
	}
	chiSquare := law.Gamma{Shape: (student.DF + 1) / 2, Scale: 2}.Quantile(law.Below(uniform))
	return func(given float64) float64 { return math.Sqrt((student.DF + given*given) / chiSquare) }
}
