package plan

import (
	"math"
	"math/big"
)

// PlackettBurman returns an orthogonal design of resolution III (Plackett and Burman
// 1946). Its size is the least multiple of 4, above the number of factors, for which
// a Hadamard matrix is built here: any up to 88, and most beyond.
func PlackettBurman(factors int) TwoLevel {
	for runs := factors/4*4 + 4; ; runs += 4 {
		if h := hadamard(runs); h != nil {
			// Rows and columns change sign so that the mean's column is all high, and the last run all low.
			last := runs - 1
			d := TwoLevel{runs, factors, 3, func(run, factor int) bool {
				return h(run, factor)*h(run, last)*h(last, factor)*h(last, last) < 0
			}}
			if factors < d.Resolution {
				d.Resolution = 0
			}
			return d
		}
	}
}

// hadamard returns a matrix of ±1 with orthogonal columns, by Paley's (1933) two
// constructions or Sylvester's doubling; nil if none gives that order.
func hadamard(order int) func(i, j int) int {
	if order%4 != 0 {
		return nil
	}
	if c := conference(order - 1); c != nil {
		return func(i, j int) int {
			if i == j {
				return 1
			}
			return c(i, j)
		}
	}
	if c := conference(order/2 - 1); c != nil && order%8 == 4 {
		return func(i, j int) int {
			if i/2 == j/2 {
				return [2][2]int{{1, -1}, {-1, -1}}[i%2][j%2]
			}
			return c(i/2, j/2) * (1 - 2*(i&j&1))
		}
	}
	if half := hadamard(order / 2); half != nil {
		return func(i, j int) int { return half(i/2, j/2) * (1 - 2*(i&j&1)) }
	}
	return nil
}

// conference returns, off its diagonal, the matrix of order q + 1 that borders the
// quadratic character of the differences in the field of q elements. It is nil unless
// q, which is odd, is a prime or the square of one.
func conference(q int) func(i, j int) int {
	p := q
	if root := int(math.Sqrt(float64(q))); root*root == q {
		p = root
	}
	if !big.NewInt(int64(p)).ProbablyPrime(0) { // exact below 2^64
		return nil
	}
	character, nonSquare := make([]int, p), 0
	for x := p - 1; x > 0; x-- {
		if character[x] = big.Jacobi(big.NewInt(int64(x)), big.NewInt(int64(p))); character[x] < 0 {
			nonSquare = x
		}
	}
	return func(i, j int) int {
		a, b := (j%p-i%p+p)%p, j/p-i/p
		switch {
		case j == q:
			return 1
		case i == q:
			return 2 - q%4
		case p == q:
			return character[a]
		}
		// The element a + b√nonSquare is a square if its norm is one.
		return character[((a*a-nonSquare*b*b)%p+p)%p]
	}
}
