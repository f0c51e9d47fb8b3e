package random

import (
	_ "embed"
	"encoding/binary"
	"math/bits"
)

// SobolDimensions is how many dimensions the Sobol' sequence has.
const SobolDimensions = 4096

// sobolDigits limits the sequence to 2^32 points.
const sobolDigits = 32

// directionTable holds the start of new-joe-kuo-6.21201 (Joe and Kuo 2008), as
// written by directions.py.
//
// Copyright (c) 2008, Frances Y. Kuo and Stephen Joe. All rights reserved.
// Used under the BSD licence that the file NOTICE reproduces.
//
//go:embed directions.bin
var directionTable []byte

// Sobol is a position in some consecutive dimensions of the Sobol' sequence,
// which it follows in Gray-code order (Antonov and Saleev 1979).
//
// Binary fractions are kept mirrored, the digit worth 1/2 in the lowest bit.
type Sobol struct {
	directions [][sobolDigits]uint32
	gray       uint32
	point      []uint32
}

// NewSobol returns count dimensions from first on, at point 0. They must lie
// within SobolDimensions.
func NewSobol(first, count int) *Sobol {
	table := directionTable
	next := func() uint32 {
		number, size := binary.Uvarint(table)
		table = table[size:]
		return uint32(number)
	}
	directions := make([][sobolDigits]uint32, first+count)
	for dimension := range directions {
		m := &directions[dimension]
		if dimension == 0 {
			for k := range m {
				m[k] = 1
			}
		} else {
			recur(m, next)
		}
		for k := range m {
			m[k] = bits.Reverse32(m[k]) >> (sobolDigits - 1 - k)
		}
	}
	return &Sobol{directions: directions[first:], point: make([]uint32, count)}
}

// recur reads a primitive polynomial and its initial numbers, and extends them
// by the polynomial's recurrence (Bratley and Fox 1988).
func recur(m *[sobolDigits]uint32, next func() uint32) {
	polynomial := next()
	degree := bits.Len32(polynomial) - 1
	for k := range degree {
		m[k] = next()
	}
	for k := degree; k < sobolDigits; k++ {
		m[k] = m[k-degree]
		for lag := 1; lag <= degree; lag++ {
			m[k] ^= (polynomial >> (degree - lag) & 1) * (m[k-lag] << lag)
		}
	}
}

// Scrambled fills dst with a point, under the scrambling that the key stands
// for. Points may be asked for in any order; neighbours are the cheapest.
func (s *Sobol) Scrambled(dst []float64, index int, key Key) {
	s.seek(index)
	for dimension, digits := range s.point {
		dst[dimension] = unit(bits.Reverse64(scramble(uint64(digits), key.Derive(dimension))))
	}
}

func (s *Sobol) seek(index int) {
	gray := uint32(index ^ index>>1)
	for changed := gray ^ s.gray; changed != 0; changed &= changed - 1 {
		k := bits.TrailingZeros32(changed)
		for dimension := range s.point {
			s.point[dimension] ^= s.directions[dimension][k]
		}
	}
	s.gray = gray
}

// scramble is Owen's (1995) nested scrambling: each digit is flipped by a random
// bit that belongs to the digits before it. Prefixes that differ only in
// trailing zeros take their bits from the same 64, so a fraction needs one hash
// for each of its ones, and one more.
func scramble(digits uint64, key Key) uint64 {
	scrambled := digits ^ key.Bits(0)
	for rest := digits; rest != 0; {
		later := rest ^ -rest
		rest &= later
		scrambled ^= key.Bits(int(digits^rest)) & later
	}
	return scrambled
}
