package surrogate

import (
	"cmp"
	"math"
	"slices"
)

// exactFit is the relative mean square error that is put down to rounding.
const exactFit = 1e-24

// A trial is a set of terms fitted to a standardised output.
type trial struct {
	Expansion
	// risk is the corrected leave-one-out error.
	risk float64
}

// A termPath fits ever more terms by least squares, and remembers the best stop.
type termPath struct {
	qr                   *growingQR
	terms                []Term
	y, residuals, errors []float64
	bestSize             int
	bestRisk             float64
}

func (t *termTable) newPath(y []float64) *termPath {
	p := &termPath{
		qr: newGrowingQR(len(y), t.group), y: y, residuals: slices.Clone(y), errors: make([]float64, len(y)), bestRisk: math.Inf(1),
	}
	p.judge(nil)
	return p
}

// add returns what growingQR.add does.
func (p *termPath) add(term Term, column []float64) float64 {
	length := p.qr.add(column)
	if length > 0 {
		p.judge(term)
	}
	return length
}

func (p *termPath) judge(newest Term) {
	q := p.qr.q[len(p.terms)]
	p.terms = append(p.terms, newest)
	addMultiple(p.residuals, -innerProduct(q, p.residuals), q)
	p.qr.leftOut(p.errors, p.residuals, p.y)
	if risk := p.qr.corrected(p.errors); risk < p.bestRisk {
		p.bestSize, p.bestRisk = len(p.terms), risk
	}
}

// promising reports whether more terms may yet do better.
func (p *termPath) promising(maxTerms int) bool {
	return len(p.terms) < maxTerms && p.bestRisk > exactFit && len(p.terms) < p.bestSize+max(20, p.bestSize/3)
}

func (p *termPath) best() trial {
	return trial{Expansion{p.terms[:p.bestSize], p.qr.solve(p.y, p.bestSize)}, p.bestRisk}
}

// lars orders the candidates by least angle regression (Efron, Hastie, Johnstone and
// Tibshirani 2004), fits each start of that order by least squares, and keeps the
// one of least corrected leave-one-out error (Blatman and Sudret 2011).
//
// The equiangular direction gains one column of Q at each step, so a step costs a
// single pass over the candidates.
func (t *termTable) lars(y []float64, candidates []Term, maxTerms int) trial {
	path, columns := t.newPath(y), t.columns(candidates)
	var waiting []larsCandidate
	for j, column := range columns {
		mean, square := innerProduct(column, path.qr.q[0]), innerProduct(column, column)
		if length := math.Sqrt(square - mean*mean); length > 1e-6*math.Sqrt(square) {
			waiting = append(waiting, larsCandidate{index: j, length: length, correlation: innerProduct(column, y) / length})
		}
	}
	var level float64 // the size of the active terms' correlations
	for _, c := range waiting {
		level = max(level, math.Abs(c.correlation))
	}
	for len(waiting) > 0 && path.promising(maxTerms) {
		next, step := nextToTie(waiting, level)
		level -= step
		for j := range waiting {
			waiting[j].correlation -= step * waiting[j].slope
		}
		entering := waiting[next]
		waiting = slices.Delete(waiting, next, next+1)
		fresh := path.add(candidates[entering.index], columns[entering.index])
		if fresh == 0 {
			continue
		}
		q := path.qr.q[len(path.terms)-1]
		turn := (math.Copysign(1, entering.correlation) - entering.slope) * entering.length / fresh
		for j := range waiting {
			waiting[j].slope += turn * innerProduct(columns[waiting[j].index], q) / waiting[j].length
		}
	}
	return t.prune(y, path.best())
}

// A larsCandidate is a term that has not entered. Its column is taken centred and
// of unit length.
type larsCandidate struct {
	index  int
	length float64
	// correlation is with the path's residual, and slope with its direction.
	correlation, slope float64
}

// nextToTie finds the candidate whose correlation first reaches the active ones'.
func nextToTie(waiting []larsCandidate, level float64) (next int, step float64) {
	step = level
	for j, c := range waiting {
		for _, sign := range [2]float64{1, -1} {
			if closing := 1 - sign*c.slope; closing > 0 {
				if tie := max(level-sign*c.correlation, 0) / closing; tie < step {
					next, step = j, tie
				}
			}
		}
	}
	return next, step
}

// prune tries the terms again from the largest down, which sheds those that entered
// early only as stand-ins for others. It leaves them in that order.
func (t *termTable) prune(y []float64, found trial) trial {
	order := make([]int, len(found.Terms)-1)
	for j := range order {
		order[j] = j + 1
	}
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Compare(math.Abs(found.Coefficients[b]), math.Abs(found.Coefficients[a]))
	})
	path, column := t.newPath(y), make([]float64, len(y))
	for _, j := range order {
		if path.bestRisk > exactFit {
			path.add(found.Terms[j], t.column(column, found.Terms[j]))
		}
	}
	return path.best()
}
