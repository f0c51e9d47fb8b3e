package plan

import (
	"math"
	"math/big"
	"slices"

	"alea/internal/orthogonal"
)

// pattersonBits outlasts the ill conditioning of the rule of 255 nodes.
const pattersonBits = 1024

func wide(x float64) *big.Float { return new(big.Float).SetPrec(pattersonBits).SetFloat64(x) }

// An evenPolynomial holds the coefficients of 1, s, s², ..., where s is x².
type evenPolynomial []*big.Float

// pattersonRules returns the rules of 1, 3, 7, ... nodes on [-1, 1]. Each adds the
// nodes that raise the degree of the one before the most (Patterson 1968). They are
// listed in the order in which they are added.
func pattersonRules(levels int) []orthogonal.Rule {
	rules := []orthogonal.Rule{{Nodes: []float64{0}, Weights: []float64{1}}}
	vanishing, roots := evenPolynomial{wide(0), wide(1)}, []*big.Float{wide(0)}
	for range levels {
		extension := vanishing.extension()
		// A new root lies in each gap that the old ones leave.
		ends := append(slices.SortedFunc(slices.Values(roots), (*big.Float).Cmp), wide(1))
		for i := range len(ends) - 1 {
			roots = append(roots, extension.root(ends[i], ends[i+1]))
		}
		vanishing = vanishing.times(extension)
		var rule orthogonal.Rule
		for _, root := range roots {
			lagrange, _ := vanishing.divide(root)
			_, peak := lagrange.divide(root)
			weight, _ := wide(0).Quo(lagrange.moment(0), peak).Float64()
			if square, _ := root.Float64(); square == 0 {
				rule.Nodes, rule.Weights = append(rule.Nodes, 0), append(rule.Weights, weight)
			} else {
				rule.Nodes, rule.Weights = append(rule.Nodes, -math.Sqrt(square), math.Sqrt(square)), append(rule.Weights, weight/2, weight/2)
			}
		}
		rules = append(rules, rule)
	}
	return rules
}

// moment is the mean of the polynomial times s^power, for x uniform on [-1, 1].
func (p evenPolynomial) moment(power int) *big.Float {
	sum, term := wide(0), wide(0)
	for k, coefficient := range p {
		sum.Add(sum, term.Quo(coefficient, big.NewFloat(float64(2*(k+power)+1))))
	}
	return sum
}

// extension is the monic polynomial of p's degree whose product with p is
// orthogonal to the lower powers. It comes from Gauss-Jordan elimination.
func (p evenPolynomial) extension() evenPolynomial {
	degree := len(p) - 1
	moments, rows := make([]*big.Float, 2*degree), make([][]*big.Float, degree)
	for k := range moments {
		moments[k] = p.moment(k)
	}
	for i := range rows {
		for _, moment := range moments[i : i+degree+1] {
			rows[i] = append(rows[i], wide(0).Set(moment))
		}
	}
	term := wide(0)
	for k := range rows {
		slices.SortStableFunc(rows[k:], func(a, b []*big.Float) int { return wide(0).Abs(b[k]).Cmp(term.Abs(a[k])) })
		for i, row := range rows {
			if i == k {
				continue
			}
			ratio := wide(0).Quo(row[k], rows[k][k])
			for j := k; j <= degree; j++ {
				row[j].Sub(row[j], term.Mul(ratio, rows[k][j]))
			}
		}
	}
	var extension evenPolynomial
	for k, row := range rows {
		extension = append(extension, wide(0).Quo(term.Neg(row[degree]), row[k]))
	}
	return append(extension, wide(1))
}

func (p evenPolynomial) times(q evenPolynomial) evenPolynomial {
	product := make(evenPolynomial, len(p)+len(q)-1)
	for k := range product {
		product[k] = wide(0)
		for i := max(0, k-len(q)+1); i <= min(k, len(p)-1); i++ {
			product[k].Add(product[k], wide(0).Mul(p[i], q[k-i]))
		}
	}
	return product
}

// divide is Horner's division by s - at, which leaves the value there.
func (p evenPolynomial) divide(at *big.Float) (quotient evenPolynomial, value *big.Float) {
	quotient, value = make(evenPolynomial, len(p)-1), p[len(p)-1]
	for k := len(p) - 2; k >= 0; k-- {
		quotient[k], value = value, wide(0).Mul(value, at)
		value.Add(value, p[k])
	}
	return quotient, value
}

// root bisects until Newton's steps, which double the digits, are safe.
func (p evenPolynomial) root(low, high *big.Float) *big.Float {
	const bisections, steps = 12, 8
	_, atLow := p.divide(low)
	var s *big.Float
	for range bisections {
		s = wide(0).Add(low, high)
		if _, value := p.divide(s.SetMantExp(s, -1)); value.Sign() == atLow.Sign() {
			low = s
		} else {
			high = s
		}
	}
	for range steps {
		quotient, value := p.divide(s)
		_, slope := quotient.divide(s)
		s.Sub(s, wide(0).Quo(value, slope))
	}
	return s
}
