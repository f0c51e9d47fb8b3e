// Package surrogate fits cheap functions that stand in for the model: polynomial
// chaos expansions, kriging and response surfaces.
//
// Sums are taken in a fixed order, so that the same runs always give the same bits.
package surrogate
