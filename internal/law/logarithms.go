package law

import "math"

// logRatio returns log(a/b), also when a is near b or the ratio is out of range.
func logRatio(a, b float64) float64 {
	switch ratio := a / b; {
	case 0.5 < ratio && ratio < 2:
		return math.Log1p((a - b) / b)
	case smallest < ratio && ratio < largest:
		return math.Log(ratio)
	}
	return math.Log(a) - math.Log(b)
}

// logPower returns log(x^exponent), where 0^0 is 1.
func logPower(x, exponent float64) float64 {
	if exponent == 0 {
		return 0
	}
	return exponent * math.Log(x)
}

// softplus returns log(1 + e^x).
func softplus(x float64) float64 { return max(x, 0) + math.Log1p(math.Exp(-math.Abs(x))) }

// logExpm1 returns log(e^x - 1), the inverse of softplus.
func logExpm1(x float64) float64 { return x + math.Log(-math.Expm1(-x)) }

// logAdd returns log(e^a + e^b).
func logAdd(a, b float64) float64 {
	if a == b { // perhaps both infinite
		return a + math.Ln2
	}
	return max(a, b) + softplus(-math.Abs(a-b))
}
