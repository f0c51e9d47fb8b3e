package surrogate

// Choice is what a search found.
type Choice struct {
	Expansion
	// Space is the position of its variables among those offered.
	Space int
	// Degree is that of a whole basis, and 0 for terms that were picked.
	Degree int
	// Risk is an error in runs left out, over the output's variance.
	Risk float64
	// Picking is zero unless the search was cross-validated.
	Picking Picking
}

// Picking is what the choice of terms does to the moments, for an output of variance 1.
// A bootstrap that keeps the terms sees none of it.
type Picking struct {
	// Shortfall is the variance that an expansion g lacks: Var e + 2 Cov(g, e), for its
	// error e on runs held out. With a basis fixed beforehand the covariance is next to
	// nothing, but picked terms often leave g too flat.
	Shortfall float64
	// MeanMove and SDMove are the root mean square changes when the search is made again
	// without some runs.
	MeanMove, SDMove float64
}

// Numbers writes the choice down, to be recorded.
func (c Choice) Numbers() []float64 {
	numbers := []float64{float64(c.Space), float64(c.Degree), c.Risk, c.Picking.Shortfall, c.Picking.MeanMove, c.Picking.SDMove}
	for j, term := range c.Terms {
		numbers = append(numbers, c.Coefficients[j], float64(len(term)))
		for _, power := range term {
			numbers = append(numbers, float64(power.Variable), float64(power.Degree))
		}
	}
	return numbers
}

// ReadChoice is the inverse of Numbers.
func ReadChoice(numbers []float64) Choice {
	next := func() (number float64) {
		number, numbers = numbers[0], numbers[1:]
		return number
	}
	c := Choice{Space: int(next()), Degree: int(next()), Risk: next(), Picking: Picking{next(), next(), next()}}
	for len(numbers) > 0 {
		c.Coefficients = append(c.Coefficients, next())
		term := make(Term, int(next()))
		for i := range term {
			term[i] = Power{int(next()), int(next())}
		}
		c.Terms = append(c.Terms, term)
	}
	return c
}
