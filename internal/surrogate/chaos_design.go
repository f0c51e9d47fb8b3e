package surrogate

import (
	"math"
	"slices"

	"alea/internal/orthogonal"
	"alea/internal/run"
)

// A termTable gives the values of terms at a set of points.
type termTable struct {
	families []*orthogonal.Family
	values   run.Matrix
	// group is the number of consecutive points that are left out together.
	group int
	// levels counts each variable's distinct values, as far as any degree needs.
	levels []int
	// polynomials has the values by variable and degree, as far as they were needed.
	polynomials [][][]float64
	// dense keeps the factorisations of whole bases by degree, for the next output.
	dense  map[int]denseBasis
	buffer []float64
}

func newTermTable(families []*orthogonal.Family, values run.Matrix, group int) *termTable {
	levels := make([]int, len(families))
	for variable := range levels {
		seen := map[float64]bool{}
		for i := 0; i < values.Rows && len(seen) <= families[variable].Degree(); i++ {
			seen[values.Row(i)[variable]] = true
		}
		levels[variable] = len(seen)
	}
	return &termTable{
		families: families, values: values, group: group, levels: levels,
		polynomials: make([][][]float64, len(families)), dense: map[int]denseBasis{},
	}
}

func (t *termTable) polynomial(power Power) []float64 {
	if known := len(t.polynomials[power.Variable]); known <= power.Degree {
		family := t.families[power.Variable]
		at := make([]float64, min(max(power.Degree, 2*known-2), family.Degree())+1)
		columns := slices.Collect(slices.Chunk(make([]float64, len(at)*t.values.Rows), t.values.Rows))
		for i := range t.values.Rows {
			family.Evaluate(at, t.values.Row(i)[power.Variable])
			for degree, value := range at {
				columns[degree][i] = value
			}
		}
		t.polynomials[power.Variable] = columns
	}
	return t.polynomials[power.Variable][power.Degree]
}

// column fills dst with a term's value at each point.
func (t *termTable) column(dst []float64, term Term) []float64 {
	if len(term) == 0 {
		term = Term{{}} // the polynomial of degree 0
	}
	copy(dst, t.polynomial(term[0]))
	for _, power := range term[1:] {
		for i, value := range t.polynomial(power)[:len(dst)] {
			dst[i] *= value
		}
	}
	return dst
}

// columns returns those of many terms, valid until it is called again.
func (t *termTable) columns(terms []Term) [][]float64 {
	rows := t.values.Rows
	if len(t.buffer) < len(terms)*rows {
		t.buffer = make([]float64, max(len(terms)*rows, min(2*len(t.buffer), adaptiveValues)))
	}
	columns := make([][]float64, len(terms))
	for j, term := range terms {
		columns[j] = t.column(t.buffer[j*rows:][:rows], term)
	}
	return columns
}

// A denseBasis is the terms that the points tell apart, with their factorisation.
type denseBasis struct {
	terms []Term
	qr    *growingQR
}

// factorise takes terms that begin with the constant.
func (t *termTable) factorise(terms []Term) denseBasis {
	basis, column := denseBasis{[]Term{nil}, newGrowingQR(t.values.Rows, t.group)}, make([]float64, t.values.Rows)
	for _, term := range terms[1:] {
		if basis.qr.add(t.column(column, term)) > 0 {
			basis.terms = append(basis.terms, term)
		}
	}
	return basis
}

// whole factorises every term of a truncation, of which a table meets one a degree.
func (t *termTable) whole(truncation Truncation) denseBasis {
	if _, known := t.dense[truncation.Degree]; !known {
		t.dense[truncation.Degree] = t.factorise(truncation.Terms())
	}
	return t.dense[truncation.Degree]
}

// Standardised is an output less its mean and over its standard deviation.
type Standardised struct {
	// SD is 0 if the values differ by no more than rounding.
	Mean, SD float64
	values   []float64
}

// Standardise loses no digits to an offset, and squares no huge or tiny number.
func Standardise(y []float64) Standardised {
	s, reach := Standardised{Mean: y[0], values: make([]float64, len(y))}, 0.0
	for _, value := range y {
		reach = max(reach, math.Abs(value-y[0]))
	}
	if reach <= 0x1p-48*math.Abs(y[0]) {
		return s
	}
	var mean float64
	for i, value := range y {
		s.values[i] = (value - y[0]) / reach
		mean += s.values[i] / float64(len(y))
	}
	for i := range y {
		s.values[i] -= mean
	}
	sd := math.Sqrt(meanSquare(s.values))
	for i := range y {
		s.values[i] /= sd
	}
	s.Mean, s.SD = y[0]+mean*reach, sd*reach
	return s
}

// expansion gives the output's own units to coefficients of the standardised values.
func (s Standardised) expansion(terms []Term, coefficients []float64) Expansion {
	e := Expansion{terms, make([]float64, len(coefficients))}
	addMultiple(e.Coefficients, s.SD, coefficients)
	e.Coefficients[0] += s.Mean
	return e
}

// Misfit is the mean square of the errors of predictions, over the output's variance.
func (s Standardised) Misfit(predicted []float64) (share float64) {
	for i, value := range s.values {
		miss := value - (predicted[i]-s.Mean)/s.SD
		share += miss * miss / float64(len(predicted))
	}
	return share
}
