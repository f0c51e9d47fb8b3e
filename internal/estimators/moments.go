package estimators

import (
	"math"

	"alea/internal/random"
	"alea/internal/result"
)

const (
	maxMomentCells = 4096
	// momentCellBudget is how many cells all the outputs may have, minBatches each permitting.
	momentCellBudget = 1 << 20
)

// MomentSpec says how the rows of a sample were drawn.
type MomentSpec struct {
	// Replicates is the number of independent sets, row r being in set r mod
	// Replicates. It is 0 when the rows themselves are independent.
	Replicates int
	// Plain says that each row is one run, with no weight and no control.
	Plain bool
	// Weighted says that the control is a run's weight, less 1.
	Weighted bool
	// Fixed says that the control enters the mean with Coefficient, and not with a fitted one.
	Fixed       bool
	Coefficient float64
}

// Draw says how one run counts.
type Draw struct {
	// Mass is its share of the sample, and Weight multiplies its outputs.
	Mass, Weight float64
	// Control is a variate whose mean is 0.
	Control float64
}

// MomentSums is all that Moments remembers. The first rows have a cell each.
// Later ones join a cell at random if they are independent, and else one more
// cell for their replicate.
type MomentSums struct {
	Runs   int
	Scales []Scale
	// Cells has for each cell its mass, its control, and then for each output the
	// weighted sums of the deviations and of their squares.
	Cells []float64
}

// Moments estimates means and variances in bounded memory.
type Moments struct {
	MomentSums
	spec MomentSpec
	// head is the number of rows that have a cell each, and stride the length of a cell.
	head, stride int
}

// NewMoments returns an empty accumulator for so many outputs.
func NewMoments(outputs int, spec MomentSpec) *Moments {
	head, sets := min(max(momentCellBudget/outputs, minBatches), maxMomentCells), max(spec.Replicates, 1)
	return &Moments{spec: spec, head: (head + sets - 1) / sets * sets, stride: 2 + 2*outputs}
}

// Restore takes over the sums of an accumulator made with the same arguments. It
// reports whether they fit.
func (m *Moments) Restore(sums MomentSums) bool {
	fits := 2+2*len(sums.Scales) == m.stride && len(sums.Cells)%m.stride == 0
	if fits {
		m.MomentSums = sums
	}
	return fits
}

func (m *Moments) cell(row int) []float64 {
	switch {
	case row < m.head:
	case m.spec.Replicates > 0:
		row = m.head + row%m.spec.Replicates
	default:
		row = random.Key(0).Below(row, m.head) // not in turn, since a table may be sorted
	}
	if lacking := (row+1)*m.stride - len(m.Cells); lacking > 0 {
		m.Cells = append(m.Cells, make([]float64, lacking)...)
	}
	return m.Cells[row*m.stride:][:m.stride]
}

// Add takes in the outputs of one of a row's runs.
func (m *Moments) Add(row int, draw Draw, values []float64) {
	if m.Runs++; m.Runs == 1 {
		for _, value := range values {
			m.Scales = append(m.Scales, newScale(value))
		}
	}
	cell := m.cell(row)
	cell[0] += draw.Mass
	cell[1] += draw.Control
	for output, value := range values {
		scale, at := &m.Scales[output], 2+2*output
		if factor := scale.cover(values[output : output+1]); factor != 1 {
			for k := at; k < len(m.Cells); k += m.stride {
				m.Cells[k] *= factor
				m.Cells[k+1] *= factor * factor
			}
		}
		deviation := math.Ldexp(value-scale.Shift, -scale.Exponent)
		cell[at] += draw.Weight * deviation
		cell[at+1] += draw.Weight * deviation * deviation
	}
}

// MomentOutput is what the rows say of one output.
type MomentOutput struct {
	// Constant says that the output varies by no more than rounding.
	Constant           bool
	Mean, Variance, SD result.Estimate
	// Gain is how many independent runs each run is worth, for the mean.
	Gain float64
	// Coefficient is that of the control in the mean.
	Coefficient float64
}

// Estimate returns the moments of each output.
func (m *Moments) Estimate(confidence float64) []MomentOutput {
	cells := m.filledCells(confidence)
	outputs := make([]MomentOutput, len(m.Scales))
	for output, scale := range m.Scales {
		if scale.constant() {
			outputs[output] = MomentOutput{Constant: true, Mean: exactly(scale.Shift), Variance: exactly(0), SD: exactly(0)}
		} else {
			outputs[output] = m.estimate(cells, 2+2*output, scale)
		}
	}
	return outputs
}

// ControlScore is the mean of the control, in standard errors of independent rows.
func (m *Moments) ControlScore() float64 {
	cells := m.filledCells(0)
	return cells.controlMean / math.Sqrt(innerProduct(cells.control, cells.control))
}

func (m *Moments) estimate(cells *momentCells, at int, scale Scale) MomentOutput {
	mean, meanTerms := cells.average(at)
	square, squareTerms := cells.average(at + 1)
	slope := cells.slope(at, meanTerms)
	mean = cells.subtract(slope, mean, meanTerms)
	square = cells.subtract(cells.slope(at+1, squareTerms), square, squareTerms)
	for k, term := range meanTerms {
		squareTerms[k] -= 2 * mean * term
	}
	// The spread about the estimated mean falls short by the variance of that mean.
	variance, meanError := max(square-mean*mean, 0), cells.errorOf(meanTerms)
	switch {
	case m.spec.Plain && m.spec.Replicates == 0:
		variance *= cells.mass / (cells.mass - 1)
		meanError.stderr = math.Sqrt(variance / cells.mass)
	case meanError.stderr > 0:
		variance += meanError.stderr * meanError.stderr
	}
	if m.spec.Fixed {
		fixed := math.Ldexp(m.spec.Coefficient, -scale.Exponent)
		mean, slope = cells.subtract(fixed-slope, mean, meanTerms), fixed
		meanError = cells.errorOf(meanTerms)
	}
	rounding := math.Ldexp(math.Abs(scale.Shift)+16*scale.Reach, -52-scale.Exponent)
	below, above := meanError.margins()
	found := MomentOutput{
		Mean: unscale(result.Interval(mean, mean-below-rounding, mean+above+rounding, meanError.stderr), scale.Shift, scale.Exponent),
		Gain: variance / (float64(m.Runs) * meanError.stderr * meanError.stderr), Coefficient: math.Ldexp(slope, scale.Exponent),
	}
	spread := varianceInterval(variance, cells.errorOf(squareTerms), max(below, above))
	found.Variance = unscale(spread, 0, 2*scale.Exponent)
	sd := math.Sqrt(variance)
	found.SD = unscale(result.Interval(sd, math.Sqrt(spread.Low), math.Sqrt(spread.High), spread.Stderr/(2*sd)), 0, scale.Exponent)
	return found
}

// varianceInterval puts the upper end on a logarithmic scale, because a variance
// that comes out low also shows a low error. Runs that are all as far from their
// mean, as any two are, show none; the square of that mean's margin then remains.
func varianceInterval(variance float64, e meanError, meanMargin float64) result.Estimate {
	const mostCurved = 3
	below, above := e.margins()
	below, above = max(below, meanMargin*meanMargin), max(above, meanMargin*meanMargin)
	if share := min(above/variance, mostCurved); share > 0 {
		above *= math.Expm1(share) / share
	}
	return result.Interval(variance, max(variance-below, 0), variance+above, e.stderr)
}
