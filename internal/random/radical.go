package random

import "math/bits"

// maxDigits is the most digits that an index has, in any base.
const maxDigits = 32

// Primes returns count consecutive primes, the first being the least from least up.
func Primes(least, count int) []int {
	primes := make([]int, 0, count)
	for n := max(least, 2); len(primes) < count; n++ {
		divisor := 2
		for divisor*divisor <= n && n%divisor != 0 {
			divisor++
		}
		if divisor*divisor > n {
			primes = append(primes, n)
		}
	}
	return primes
}

// Halton fills dst with a point of Halton's (1960) sequence in these bases, under
// the scrambling that the key stands for.
func (k Key) Halton(dst []float64, index int, bases []int) {
	var room [maxDigits]int
	for dimension, base := range bases {
		dst[dimension] = k.Derive(dimension).radicalInverse(digitsOf(room[:0], index, base), base)
	}
}

// Faure fills dst with a point of Faure's (1982) sequence, under the scrambling
// that the key stands for. The base is a prime, no less than the dimensions.
func (k Key) Faure(dst []float64, index, base int) {
	var room [maxDigits]int
	digits := digitsOf(room[:0], index, base)
	for dimension := range dst {
		dst[dimension] = k.Derive(dimension).radicalInverse(digits, base)
		// Pascal's matrix takes the polynomial p(x) of the digits to p(x + 1).
		for low := range digits {
			for i := len(digits) - 2; i >= low; i-- {
				digits[i] = (digits[i] + digits[i+1]) % base
			}
		}
	}
}

// Rising returns coordinate i of n that fall one in each nth of (0, 1), in order
// from a random start: the first of Hammersley's (1960) points.
func (k Key) Rising(i, n int) float64 {
	fraction, _ := bits.Div64(uint64((i+k.Below(0, n))%n), k.Bits(1+i), uint64(n))
	return unit(fraction)
}

// digitsOf appends the digits of an index, the lowest first.
func digitsOf(digits []int, index, base int) []int {
	for rest, b := uint32(index), uint32(base); rest > 0; rest /= b {
		digits = append(digits, int(rest%b))
	}
	return digits
}

// radicalInverse reads the digits as a fraction, under Owen's (1995) nested
// scrambling: each is permuted in a way that belongs to the digits before it.
// The images of zeros are the digits of one random fraction, so that the endless
// zeros after the last digit cost nothing.
func (k Key) radicalInverse(digits []int, base int) float64 {
	cell, cells, rest := uint64(0), uint64(1), k.Bits(0)
	for place, digit := range digits {
		var image uint64
		image, rest = bits.Mul64(rest, uint64(base))
		if digit > 0 {
			node := k.Derive(1 + place)
			image++
			if base > 2 {
				image += uint64(node.Derive(0).Permute(digit-1, base-1))
			}
			if image >= uint64(base) {
				image -= uint64(base)
			}
			k = node.Derive(digit)
			rest = k.Bits(0)
		}
		cell, cells = cell*uint64(base)+image, cells*uint64(base)
	}
	fraction, _ := bits.Div64(cell, rest, cells)
	return unit(fraction)
}
