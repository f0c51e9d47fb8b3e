package reference

import "alea/internal/law"

// Jump is y = x3 / 2, plus 1 where x1 > 0.3 and x2 > 0.6, on uniform inputs: no
// polynomial follows it.
func Jump() IndexCase {
	const p1, p2 = 0.7, 0.4
	const v1, v2 = p1 * (1 - p1), p2 * (1 - p2)
	partials := map[uint]float64{0b001: v1 * p2 * p2, 0b010: v2 * p1 * p1, 0b011: v1 * v2, 0b100: 1.0 / 48}
	return IndexCase{
		Model{"jump", Alike(3, law.Uniform{Max: 1}), scalarY, func(y, x []float64) {
			if y[0] = x[2] / 2; x[0] > 1-p1 && x[1] > 1-p2 {
				y[0]++
			}
		}},
		[]float64{p1*p2 + 0.25},
		func(_ int, set uint) float64 { return partials[set] },
	}
}

// HalfStep is y = x2, plus 1 where x1 > 1/2, on uniform inputs. Sobol' points
// integrate that step exactly, so an expansion can only do harm.
func HalfStep() IndexCase {
	partials := map[uint]float64{0b01: 0.25, 0b10: 1.0 / 12}
	return IndexCase{
		Model{"half step", Alike(2, law.Uniform{Max: 1}), scalarY, func(y, x []float64) {
			if y[0] = x[1]; x[0] > 0.5 {
				y[0]++
			}
		}},
		[]float64{1},
		func(_ int, set uint) float64 { return partials[set] },
	}
}
