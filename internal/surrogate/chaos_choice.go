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
}

// Numbers writes the choice down, to be recorded.
func (c Choice) Numbers() []float64 {
	numbers := []float64{float64(c.Space), float64(c.Degree), c.Risk}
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
	c := Choice{Space: int(next()), Degree: int(next()), Risk: next()}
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
