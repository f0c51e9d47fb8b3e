package law

import (
	"math"
	"slices"
)

// MaxCopulaInputs bounds a copula, whose tables and cost a point are quadratic in its size.
const MaxCopulaInputs = 1000

// CopulaSpec is a copula as the user gave it.
type CopulaSpec struct {
	// Family is gaussian, student, clayton, gumbel or frank.
	Family string
	// Inputs are two or more different positions in a point, in any order.
	Inputs []int
	// Measure says what Matrix holds: correlation, spearman or kendall.
	Measure string
	// Matrix, for gaussian and student, has a row and a column for each of Inputs.
	Matrix [][]float64
	DF     float64
	Theta  float64
}

// Copula ties inputs together, and leaves each its own law.
type Copula struct {
	spec CopulaSpec // with its inputs in rising order
	rosenblatt
}

// rosenblatt maps levels, the values of CDFs, in place. None is 0 or 1.
type rosenblatt interface {
	// couple turns independent levels into levels that follow the copula.
	couple(levels []Probability)
	// decouple is the inverse of couple.
	decouple(levels []Probability)
	// logDensity leaves the levels as they are.
	logDensity(levels []Probability) float64
}

// NewCopula checks a copula. The error is a *ParameterError.
func NewCopula(spec CopulaSpec) (*Copula, error) {
	c := &Copula{spec: spec}
	c.spec.Inputs = slices.Sorted(slices.Values(spec.Inputs))
	size, theta := len(spec.Inputs), spec.Theta
	switch spec.Family {
	case "clayton":
		if least := -1 / float64(size-1); !(theta > least) || theta == 0 {
			return nil, invalid("theta", "theta must be above %.6g and not 0 for a clayton copula of %d inputs, got %s", least, size, number(theta))
		}
		c.rosenblatt = clayton{theta}
	case "gumbel":
		if !(theta >= 1) {
			return nil, invalid("theta", "theta must be at least 1 for a gumbel copula, got %s", number(theta))
		}
		c.rosenblatt = newGumbelCopula(theta, size)
	case "frank":
		if theta == 0 || theta < 0 && size > 2 {
			return nil, invalid("theta", "theta must be positive for a frank copula, or negative for one of two inputs, got %s", number(theta))
		}
		c.rosenblatt = newFrank(theta, size)
	case "gaussian", "student":
		if err := c.makeElliptical(spec); err != nil {
			return nil, err
		}
	default:
		return nil, invalid("copula", "unknown copula %q", spec.Family)
	}
	return c, nil
}

func (c *Copula) makeElliptical(given CopulaSpec) error {
	df := math.Inf(1)
	if given.Family == "student" {
		// Below this, Student's quantiles overflow within nine standard deviations.
		const leastDF = 0.1
		if df = given.DF; !(df >= leastDF) {
			return invalid("df", "df must be at least %g, got %s", leastDF, number(df))
		}
	}
	if err := checkMatrix(given.Measure, given.Matrix); err != nil {
		return err
	}
	order := make([]int, len(given.Inputs))
	for k, input := range c.spec.Inputs {
		order[k] = slices.Index(given.Inputs, input)
	}
	c.spec.Matrix = make([][]float64, len(order))
	for k, row := range order {
		for _, column := range order {
			c.spec.Matrix[k] = append(c.spec.Matrix[k], (given.Matrix[row][column]+given.Matrix[column][row])/2)
		}
		c.spec.Matrix[k][k] = 1
	}
	factor, err := factorise(given.Measure, c.spec.Matrix, df)
	c.rosenblatt = elliptical{factor, df}
	return err
}
