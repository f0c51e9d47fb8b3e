package law

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// checkMatrix lets pass the rounding that other programs leave in a correlation matrix.
func checkMatrix(measure string, matrix [][]float64) error {
	const rounding = 1e-12
	for i, row := range matrix {
		for k, r := range row {
			switch {
			case i == k && math.Abs(r-1) > rounding:
				return invalid(measure, "%s must have 1 on its diagonal, got %s in row %d; give correlations, not covariances", measure, number(r), i+1)
			case i != k && !(math.Abs(r) < 1):
				return invalid(measure, "%s between two inputs must be above -1 and below 1, got %s", measure, number(r))
			case math.Abs(r-matrix[k][i]) > rounding:
				return invalid(measure, "%s must be symmetric, got %s in row %d, column %d but %s in row %[4]d, column %[3]d",
					measure, number(r), i+1, k+1, number(matrix[k][i]))
			}
		}
	}
	return nil
}

// factorise returns the rows of the lower Cholesky factor of an elliptical
// copula's correlation matrix. The Gaussian copula has infinite df.
func factorise(measure string, matrix [][]float64, df float64) ([][]float64, error) {
	const leastPivot = 1e-7 // its square is rounding
	convert, size := toCorrelation(measure, df), len(matrix)
	correlation := mat.NewSymDense(size, nil)
	for i, row := range matrix {
		correlation.SetSym(i, i, 1)
		for k, r := range row[:i] {
			correlation.SetSym(i, k, convert(r))
		}
	}
	var cholesky mat.Cholesky
	var factor [][]float64
	if cholesky.Factorize(correlation) {
		upper := cholesky.RawU()
		for i := 0; i < size && upper.At(i, i) > leastPivot; i++ {
			factor = append(factor, mat.Col(nil, i, upper)[:i+1])
		}
	}
	switch {
	case len(factor) == size:
		return factor, nil
	case measure == "correlation":
		return nil, invalid(measure, "the correlation matrix is not positive definite: its entries contradict each other, or fix one input from the others")
	}
	return nil, invalid(measure, "the correlation matrix that %s implies is not positive definite: no such copula has these rank correlations together", measure)
}

// toCorrelation returns the map from a measure of dependence to the copula's own
// parameter (Kruskal 1958; Lindskog, McNeil and Schmock 2003).
func toCorrelation(measure string, df float64) func(float64) float64 {
	switch {
	case measure == "kendall":
		return func(tau float64) float64 { return math.Sin(math.Pi / 2 * tau) }
	case measure == "spearman" && math.IsInf(df, 1):
		return func(rho float64) float64 { return 2 * math.Sin(math.Pi/6*rho) }
	case measure == "spearman":
		return fromStudentSpearman(df)
	}
	return func(r float64) float64 { return r }
}

// fromStudentSpearman inverts ρ = 6/π E[asin(r V)], with V² = G₁G₂ / (G₀ + G₁)(G₀ + G₂)
// for independent gamma variables of shape df/2 (Heinen and Valdesogo 2020). The
// ratios G₁/G₀ and G₂/(G₀ + G₁) are independent beta prime variables.
func fromStudentSpearman(df float64) func(float64) float64 {
	const negligible = 1e-19
	rule := normalRule{min(df, 1) / 8, 9}
	var firsts, seconds, masses, values, weights []float64
	for level, mass := range rule.nodes {
		firsts = append(firsts, newBetaPrime(df/2, df/2).quantile(level, math.NaN()))
		seconds = append(seconds, newBetaPrime(df/2, df).quantile(level, math.NaN()))
		masses = append(masses, mass)
	}
	for i, first := range firsts {
		for k, second := range seconds {
			if weight := masses[i] * masses[k]; weight > negligible {
				values = append(values, math.Sqrt(fromOdds(first).P*fromOdds(second*(1+first)).P))
				weights = append(weights, weight)
			}
		}
	}
	known := map[float64]float64{0: 0}
	return func(rho float64) float64 {
		size := math.Abs(rho)
		if _, done := known[size]; !done {
			known[size] = halleyRoot(size, func(r float64) (value, slope, bend float64) {
				if r >= 1 {
					return 1, 0, 0
				}
				for i, v := range values {
					value += weights[i] * math.Asin(r*v)
					slope += weights[i] * r * v / math.Sqrt(1-r*v*r*v)
				}
				return logRatio(6/math.Pi*value, size), slope / value, 0
			})
		}
		return math.Copysign(known[size], rho)
	}
}
