// Package random makes random and quasi-random numbers as pure functions of a
// key and an index, so that any one is computed without those before it.
//
// Stored campaigns resume only if their points come out the same, so nothing
// that this package returns may ever change. Golden tests pin it.
package random

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/bits"

	"gonum.org/v1/gonum/mathext"
)

// Key stands for an endless sequence of random numbers.
type Key uint64

// NewKey returns the key of a named stream under a campaign's seed.
func NewKey(seed int, stream string) Key {
	digest := sha256.Sum256(fmt.Appendf(nil, "%d/%s", seed, stream))
	return Key(binary.BigEndian.Uint64(digest[:]))
}

// Bits returns the 64 bits at an index. They are the outputs of SplitMix64
// (Steele, Lea and Flood 2014) started from the key.
func (k Key) Bits(index int) uint64 {
	z := uint64(k) + uint64(index+1)*0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Derive returns the number at an index as the key of another sequence.
func (k Key) Derive(index int) Key { return Key(k.Bits(index)) }

// Uniform returns the number at an index, strictly between 0 and 1.
func (k Key) Uniform(index int) float64 { return unit(k.Bits(index)) }

// Normal returns the number at an index as a standard normal one.
func (k Key) Normal(index int) float64 { return mathext.NormalQuantile(k.Uniform(index)) }

// Below returns the number at an index as a whole number from 0 to n - 1.
func (k Key) Below(index, n int) int {
	high, _ := bits.Mul64(k.Bits(index), uint64(n))
	return int(high)
}

// unit maps a binary fraction to the middle of one of 2^52 cells, so that
// neither u nor 1 - u is ever 0 or rounded.
func unit(fraction uint64) float64 { return float64(int64(fraction>>11|1)) * 0x1p-53 }
