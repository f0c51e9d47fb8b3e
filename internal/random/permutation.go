package random

import "math/bits"

// Permute returns the image of i under the key's permutation of 0 to n - 1.
//
// It is a Feistel network, walked until it comes back below n (Black and
// Rogaway 2002). That alone favours some images when n is small, so a random
// rotation follows, which makes each image exactly uniform.
func (k Key) Permute(i, n int) int {
	const rounds = 6
	half := (bits.Len(uint(n-1)) + 1) / 2
	mask := 1<<half - 1
	for {
		left, right := i>>half, i&mask
		for round := range rounds {
			left, right = right, left^int(k.Bits(1+right*rounds+round)>>32)&mask
		}
		if i = left<<half | right; i < n {
			return (i + k.Below(0, n)) % n
		}
	}
}

// Stratified returns coordinate i of n that fall one in each nth of (0, 1), in
// random order: a column of a Latin hypercube (McKay, Beckman and Conover 1979).
func (k Key) Stratified(i, n int) float64 {
	cell := k.Derive(0).Permute(i, n)
	fraction, _ := bits.Div64(uint64(cell), k.Derive(1).Bits(i), uint64(n))
	return unit(fraction)
}
