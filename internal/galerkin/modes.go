package galerkin

import (
	"context"
	"math"
	"slices"

	"alea/internal/run"
	"alea/internal/vector"
)

const (
	// powerSteps is how often a new mode is improved. A few are enough, since all the
	// expansions are then solved for again.
	powerSteps = 5
	// A mode below this share of the first is rounding.
	negligible = 1e-11
)

// Modes is a solution Σ w_m λ_m(x), of vectors w and expansions λ.
type Modes struct {
	// Vectors are orthonormal for the mean matrix.
	Vectors [][]float64
	// Expansions has the coefficients of each λ in a row.
	Expansions run.Matrix
}

// Decompose is the generalised spectral decomposition, by the power method with
// updates (Nouy 2007). It solves only systems of the deterministic size, or of the
// basis's. It stops early once a mode adds nothing.
func (s *Solver) Decompose(ctx context.Context, count int) (Modes, error) {
	d := decomposition{Solver: s, reduced: make([][]Entry, len(s.Matrices)), loads: make([][]float64, len(s.Loads))}
	d.Expansions.Columns = s.products[0].Rows
	for len(d.Vectors) < min(count, s.mean.Rows) {
		w, err := d.nextVector(ctx)
		if err != nil || w == nil {
			return d.Modes, err
		}
		if err := d.add(ctx, w); err != nil {
			return d.Modes, err
		}
	}
	return d.Modes, nil
}

type decomposition struct {
	*Solver
	Modes
	// reduced and loads are the system in the basis of the vectors.
	reduced [][]Entry
	loads   [][]float64
	// largest is the length of the longest vector, for an expansion of length 1.
	largest float64
}

// nextVector alternates between the best vector for an expansion, and the best
// expansion for that vector. It returns nil if nothing is left to find.
func (d *decomposition) nextVector(ctx context.Context) (w []float64, err error) {
	lambda := arbitrary(d.Expansions.Columns, 1+len(d.Vectors))
	for step := 0; ; step++ {
		vector.Scale(lambda, 1/vector.Norm(lambda))
		if w, err = d.vectorFor(ctx, lambda); err != nil {
			return nil, err
		}
		if step == powerSteps {
			for range 2 {
				image := d.mean.times(w)
				for _, earlier := range d.Vectors {
					vector.AddScaled(w, -vector.Dot(earlier, image), earlier)
				}
			}
		}
		length := math.Sqrt(vector.Dot(w, d.mean.times(w)))
		if d.largest = max(d.largest, length); !(length > negligible*d.largest) {
			return nil, nil
		}
		if vector.Scale(w, 1/length); step == powerSteps {
			return w, nil
		}
		if lambda, err = d.expansionFor(ctx, w); err != nil {
			return nil, err
		}
	}
}

func (d *decomposition) expansions() (rows [][]float64) {
	return slices.Collect(slices.Chunk(d.Expansions.Values, d.Expansions.Columns))
}

func (d *decomposition) vectorFor(ctx context.Context, lambda []float64) ([]float64, error) {
	weights, b := side{d.products, d.projections, d.expansions()}.reduce(lambda, side{d.Matrices, d.Loads, d.Vectors})
	w, err := d.at(weights).solve(ctx, column(b))
	return w.Values, err
}

// expansionFor needs no preconditioner: for a vector of length 1 the mean matrix is the identity.
func (d *decomposition) expansionFor(ctx context.Context, w []float64) ([]float64, error) {
	weights, b := side{d.Matrices, d.Loads, d.Vectors}.reduce(w, side{d.products, d.projections, d.expansions()})
	lambda, err := coupled{d.products, scalars(weights), func(run.Matrix) {}}.solve(ctx, column(b))
	return lambda.Values, err
}

// A side is the deterministic half of the problem, or the stochastic one.
type side struct {
	matrices     []*Sparse
	loads, modes [][]float64
}

// reduce tests the residual against a vector of this side. That leaves a system on
// the other: the weights of its matrices, and its right side.
func (s side) reduce(x []float64, other side) (weights, b []float64) {
	b = make([]float64, len(other.loads[0]))
	for k, load := range s.loads {
		vector.AddScaled(b, vector.Dot(x, load), other.loads[k])
	}
	known := make([]float64, len(b))
	for k, matrix := range s.matrices {
		image := matrix.times(x)
		weights = append(weights, vector.Dot(x, image))
		clear(known)
		for m, mode := range s.modes {
			vector.AddScaled(known, vector.Dot(mode, image), other.modes[m])
		}
		vector.AddScaled(b, -1, other.matrices[k].times(known))
	}
	return weights, b
}

// add takes in a vector, and solves for all the expansions together.
func (d *decomposition) add(ctx context.Context, w []float64) (err error) {
	m := len(d.Vectors)
	d.Vectors = append(d.Vectors, w)
	matrices := make([]*Sparse, len(d.Matrices))
	for k, matrix := range d.Matrices {
		image := matrix.times(w)
		for j, other := range d.Vectors {
			product := vector.Dot(other, image)
			if d.reduced[k] = append(d.reduced[k], Entry{m, j, product}); j < m {
				d.reduced[k] = append(d.reduced[k], Entry{j, m, product})
			}
		}
		matrices[k] = NewSparse(m+1, m+1, slices.Clone(d.reduced[k]))
	}
	for k, load := range d.Loads {
		d.loads[k] = append(d.loads[k], vector.Dot(w, load))
	}
	d.Expansions, err = coupled{matrices, d.products, func(run.Matrix) {}}.solve(ctx, d.rightSide(d.loads))
	return err
}

// Observe returns the expansions of some linear functions of the unknowns, a row each.
func (m Modes) Observe(functions *Sparse) run.Matrix {
	coefficients := run.NewMatrix(functions.Rows, m.Expansions.Columns)
	for mode, w := range m.Vectors {
		for i, weight := range functions.times(w) {
			vector.AddScaled(coefficients.Row(i), weight, m.Expansions.Row(mode))
		}
	}
	return coefficients
}
