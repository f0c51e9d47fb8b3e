package surrogate

import (
	"cmp"
	"math"
	"slices"

	"alea/internal/random"
	"alea/internal/run"
)

// The ways of fitting an expansion to a sample.
const (
	LARS         = "lars"
	LeastSquares = "regression"
	Projection   = "projection"
)

const (
	// MaxAdaptiveDegree ends the search for a degree.
	MaxAdaptiveDegree = 30
	// MaxTermValues bounds the terms of a basis times the points of a sample.
	MaxTermValues = 1 << 26
	// adaptiveValues is the same for the bases that a search chooses.
	adaptiveValues = 1 << 24
)

// Search says among which expansions a fit chooses.
type Search struct {
	Method string
	// Degree is 0 to choose it by leave-one-out.
	Degree int
	Norm   float64
	// MaxTerms bounds the expansions that are chosen.
	MaxTerms int
	// Group is the number of consecutive points that are so alike that they must be
	// left out together. It is at least 1.
	Group int
	// Unused lists the variables that are known to have no effect.
	Unused []int
}

func (s Search) topDegree() int { return cmp.Or(s.Degree, MaxAdaptiveDegree) }

// truncation keeps each variable's degree below the number of its values at the
// points. A higher one would fit them just as well, with another variance.
func (s Search) truncation(t *termTable, degree int) Truncation {
	truncation := Truncate(t.families, degree, s.Norm)
	for variable, levels := range t.levels {
		truncation.Limits[variable] = min(truncation.Limits[variable], levels-1)
	}
	for _, variable := range s.Unused {
		truncation.Limits[variable] = 0
	}
	return truncation
}

// Chaos fits expansions to outputs at one set of points. It is not safe for
// concurrent use.
type Chaos struct {
	search Search
	spaces []*Variables
	tables []*termTable
}

// NewChaos takes, for each set of variables, their values at the points.
func NewChaos(search Search, spaces []*Variables, values []run.Matrix) *Chaos {
	c := &Chaos{search: search, spaces: spaces}
	for i, space := range spaces {
		c.tables = append(c.tables, newTermTable(space.Families, values[i], search.Group))
	}
	return c
}

// Choose returns the expansion of least corrected leave-one-out error.
func (c *Chaos) Choose(y Standardised) Choice {
	choice, risk := Choice{Expansion: Expansion{[]Term{nil}, []float64{y.Mean}}}, math.Inf(1)
	for space, table := range c.tables {
		if y.SD == 0 || risk <= exactFit {
			break
		}
		found, degree := trial{}, 0
		if c.search.Method == LARS {
			found = table.sparse(y.values, c.search)
		} else {
			found, degree = table.full(y.values, c.search)
		}
		if found.risk < risk {
			choice, risk = Choice{Expansion: y.expansion(found.Terms, found.Coefficients), Space: space, Degree: degree, Risk: found.risk}, found.risk
		}
	}
	return choice
}

// full fits whole bases of rising degree, until three in a row do no better.
func (t *termTable) full(y []float64, s Search) (best trial, bestDegree int) {
	best.risk = math.Inf(1)
	first, room := max(s.Degree, 1), min(s.MaxTerms, adaptiveValues/len(y), 3*len(y)/4)
	for degree := first; degree <= min(s.topDegree(), max(bestDegree, first)+3) && best.risk > exactFit; degree++ {
		truncation := s.truncation(t, degree)
		if degree > first && truncation.Size() > room {
			break
		}
		if found := t.fitWhole(y, s.Method, truncation); found.risk < best.risk {
			best, bestDegree = found.trial, degree
		}
	}
	return best, bestDegree
}

// A solution is a trial with its errors, and how it would vary with another sample.
type solution struct {
	trial
	residuals, leftOut []float64
	// shift returns the change of the coefficients in a wild bootstrap (Wu 1986),
	// which gives each run's share in their error a sign.
	shift func(signs []float64) []float64
}

func (t *termTable) fitWhole(y []float64, method string, truncation Truncation) solution {
	if method == Projection {
		return t.project(y, truncation.Terms())
	}
	return t.whole(truncation).regress(y)
}

func (b denseBasis) regress(y []float64) solution {
	residuals, leftOut, signed := b.qr.residuals(y), make([]float64, len(y)), make([]float64, len(y))
	b.qr.leftOut(leftOut, residuals, y)
	found := trial{Expansion{b.terms, b.qr.solve(y, len(b.terms))}, b.qr.corrected(leftOut)}
	return solution{found, residuals, leftOut, func(signs []float64) []float64 {
		for i, sign := range signs {
			signed[i] = sign * leftOut[i]
		}
		return b.qr.solve(signed, len(b.terms))
	}}
}

// project takes each coefficient as the mean of y times its term.
func (t *termTable) project(y []float64, terms []Term) solution {
	columns, rows := t.columns(terms), float64(len(y))
	coefficients, residuals, squares := make([]float64, len(terms)), slices.Clone(y), make([]float64, len(y))
	for j, column := range columns {
		coefficients[j] = innerProduct(column, y) / rows
		addMultiple(residuals, -coefficients[j], column)
		for i, value := range column {
			squares[i] += value * value
		}
	}
	leftOut, signed := make([]float64, len(y)), make([]float64, len(y))
	for i, value := range y {
		leftOut[i] = value - (rows*(value-residuals[i])-value*squares[i])/(rows-1)
	}
	return solution{trial{Expansion{terms, coefficients}, meanSquare(leftOut)}, residuals, leftOut, func(signs []float64) []float64 {
		var sum float64
		for i, sign := range signs {
			signed[i], sum = sign*y[i], sum+sign
		}
		shift := make([]float64, len(terms))
		for j, column := range columns {
			shift[j] = (innerProduct(column, signed) - sum*coefficients[j]) / rows
		}
		return shift
	}}
}

// CrossValidate returns the error, over the output's variance, of the whole search
// on runs that it did not see, and what it does to the moments of the expansion that
// it chose. Leave-one-out keeps the chosen terms, and so flatters a choice among many:
// on few runs LARS fits even noise well. Tenths of the runs are held out in turn, until
// enough have been.
func (c *Chaos) CrossValidate(y Standardised, chosen Expansion) (risk float64, picking Picking) {
	const folds, enough = 10, 200
	rows, key := len(y.values), random.NewKey(0, "folds")
	var errors, meanMoves, sdMoves []float64
	for fold := 0; fold < min(folds, rows) && len(errors) < enough; fold++ {
		var kept, held []int
		var seen []float64
		for i, value := range y.values {
			if key.Permute(i, rows)%folds == fold {
				held = append(held, i)
			} else {
				kept, seen = append(kept, i), append(seen, value)
			}
		}
		values := make([]run.Matrix, len(c.tables))
		for space, table := range c.tables {
			values[space] = pickRows(table.values, kept)
		}
		part := NewChaos(c.search, c.spaces, values)
		for space, table := range part.tables {
			table.buffer = c.tables[space].buffer
		}
		choice := part.Choose(Standardise(seen))
		meanMoves = append(meanMoves, choice.Mean()-(chosen.Mean()-y.Mean)/y.SD)
		sdMoves = append(sdMoves, choice.sd()-chosen.sd()/y.SD)
		for k, predicted := range c.spaces[choice.Space].Predict(choice.Expansion, pickRows(c.tables[choice.Space].values, held)) {
			miss := y.values[held[k]] - predicted
			errors = append(errors, miss)
			picking.Shortfall += miss * (miss + 2*(predicted-choice.Mean()))
		}
	}
	picking.Shortfall /= float64(len(errors))
	picking.MeanMove, picking.SDMove = math.Sqrt(meanSquare(meanMoves)), math.Sqrt(meanSquare(sdMoves))
	return meanSquare(errors), picking
}

func pickRows(m run.Matrix, rows []int) run.Matrix {
	picked := run.NewMatrix(len(rows), m.Columns)
	for k, row := range rows {
		copy(picked.Row(k), m.Row(row))
	}
	return picked
}

// ChaosFit is an expansion with its errors.
type ChaosFit struct {
	Choice
	// SD is that of the runs.
	SD float64
	// Residual and LeftOut are the mean squares of the residuals and of the
	// leave-one-out errors, over the variance of the runs.
	Residual, LeftOut float64
	// Predicted has each run's leave-one-out prediction.
	Predicted []float64
	// Confounded counts the terms that the points cannot tell from the others.
	Confounded int
	shift      func(signs []float64) []float64
}

// Assess measures a choice, at the cost of one solution on its terms. The fit can be
// resampled until c is used again.
func (c *Chaos) Assess(y Standardised, choice Choice) ChaosFit {
	fit := ChaosFit{Choice: choice, SD: y.SD}
	if y.SD == 0 {
		return fit
	}
	var found solution
	if table := c.tables[choice.Space]; choice.Degree == 0 {
		found = table.factorise(choice.Terms).regress(y.values)
	} else {
		truncation := c.search.truncation(table, choice.Degree)
		found = table.fitWhole(y.values, c.search.Method, truncation)
		fit.Confounded = truncation.Size() - len(found.Terms)
	}
	fit.Expansion, fit.shift = y.expansion(found.Terms, found.Coefficients), found.shift
	fit.Residual, fit.LeftOut = meanSquare(found.residuals), meanSquare(found.leftOut)
	for i, value := range y.values {
		fit.Predicted = append(fit.Predicted, y.Mean+y.SD*(value-found.leftOut[i]))
	}
	return fit
}
