package galerkin

import (
	"context"
	"errors"
	"math"

	"alea/internal/random"
	"alea/internal/run"
	"alea/internal/vector"
)

// Why a system has no solution to give.
var (
	ErrIndefinite = errors.New("the matrix is not positive definite")
	ErrStalled    = errors.New("conjugate gradients do not converge")
)

const (
	// tolerance is the share of the residual that is left, in the preconditioner's norm.
	tolerance     = 1e-13
	maxIterations = 5000
)

// A coupled system is Σ K_k U G_k = B, for a matrix U. It is Σ K_k ⊗ G_k, never formed.
type coupled struct {
	left, right []*Sparse
	// precondition is about the inverse, up to a factor. It works in place.
	precondition func(run.Matrix)
}

func (c coupled) apply(dst, u run.Matrix) {
	clear(dst.Values)
	sum := make([]float64, u.Columns)
	for k, left := range c.left {
		for i := range u.Rows {
			entries := left.row(i)
			if len(entries) == 0 {
				continue
			}
			clear(sum)
			for _, e := range entries {
				vector.AddScaled(sum, e.Value, u.Row(e.Column))
			}
			row := dst.Row(i)
			for _, g := range c.right[k].Entries {
				row[g.Row] += g.Value * sum[g.Column]
			}
		}
	}
}

// solve is the method of Hestenes and Stiefel (1952). It takes over the memory of b.
func (c coupled) solve(ctx context.Context, b run.Matrix) (run.Matrix, error) {
	fresh := func() run.Matrix { return run.NewMatrix(b.Rows, b.Columns) }
	u, unit := fresh(), 0.0
	for _, x := range b.Values {
		unit = max(unit, math.Abs(x))
	}
	if unit == 0 {
		return u, nil
	}
	residual, direction, work := b.Values, fresh(), fresh()
	vector.Scale(residual, 1/unit)
	var first, last float64
	for iteration := range maxIterations {
		if ctx.Err() != nil {
			return u, context.Cause(ctx)
		}
		copy(work.Values, residual)
		c.precondition(work)
		size := vector.Dot(residual, work.Values)
		if iteration == 0 {
			first, last = size, size
		} else if size <= tolerance*tolerance*first {
			vector.Scale(u.Values, unit)
			return u, nil
		}
		vector.Scale(direction.Values, size/last)
		vector.AddScaled(direction.Values, 1, work.Values)
		c.apply(work, direction)
		curvature := vector.Dot(direction.Values, work.Values)
		if curvature <= 0 {
			return u, ErrIndefinite
		}
		if math.IsNaN(curvature - curvature) {
			break
		}
		vector.AddScaled(u.Values, size/curvature, direction.Values)
		vector.AddScaled(residual, -size/curvature, work.Values)
		last = size
	}
	return u, ErrStalled
}

// System is the K_k, which are symmetric, and the f_k.
type System struct {
	Matrices []*Sparse
	Loads    [][]float64
	Envelope *Envelope
}

// Solver solves a system, with its mean matrix as the preconditioner (Pellissetti and Ghanem 2000).
type Solver struct {
	System
	// products has the means of θ_k ψ_i ψ_j, and projections those of φ_k ψ_i.
	products    []*Sparse
	projections [][]float64
	mean        *Sparse
	factor      *cholesky
}

// NewSolver takes what Factor.Products gives for each matrix, and Factor.Projection for each load.
func NewSolver(ctx context.Context, system System, products []*Sparse, projections [][]float64) (_ *Solver, err error) {
	means := make([]float64, len(products))
	for k, product := range products {
		means[k] = product.At(0, 0)
	}
	s := &Solver{System: system, products: products, projections: projections, mean: combine(system.Matrices, means)}
	s.factor, err = system.Envelope.factor(ctx, s.mean)
	return s, err
}

// Solve returns the expansion's coefficients, a row for each unknown.
func (s *Solver) Solve(ctx context.Context) (run.Matrix, error) {
	return coupled{s.Matrices, s.products, s.factor.solve}.solve(ctx, s.rightSide(s.Loads))
}

func (s *Solver) rightSide(loads [][]float64) run.Matrix {
	b := run.NewMatrix(len(loads[0]), s.products[0].Rows)
	for k, load := range loads {
		for i, f := range load {
			vector.AddScaled(b.Row(i), f, s.projections[k])
		}
	}
	return b
}

// SolveAt is the deterministic solver, for some values of the θ_k and the φ_k.
func (s *Solver) SolveAt(ctx context.Context, thetas, phis []float64) (run.Matrix, error) {
	b := make([]float64, s.mean.Rows)
	for k, load := range s.Loads {
		vector.AddScaled(b, phis[k], load)
	}
	return s.at(thetas).solve(ctx, column(b))
}

func (s *Solver) at(thetas []float64) coupled {
	return coupled{s.Matrices, scalars(thetas), s.factor.solve}
}

func scalars(values []float64) (matrices []*Sparse) {
	for _, x := range values {
		matrices = append(matrices, scalar(x))
	}
	return matrices
}

// Probe returns ErrIndefinite if the matrix is so at these θ_k. A load that is not
// special has a part along any negative direction, and conjugate gradients cannot
// remove that part without meeting a negative curvature.
func (s *Solver) Probe(ctx context.Context, thetas []float64) error {
	b := arbitrary(s.mean.Rows, 0)
	for i := range b {
		b[i] *= math.Sqrt(s.mean.At(i, i))
	}
	if _, err := s.at(thetas).solve(ctx, column(b)); !errors.Is(err, ErrStalled) {
		return err
	}
	return nil
}

// arbitrary returns the same numbers from -1 to 1 for the same label, whatever the campaign's seed.
func arbitrary(length, label int) []float64 {
	key, x := random.NewKey(label, "galerkin"), make([]float64, length)
	for i := range x {
		x[i] = 2*key.Uniform(i) - 1
	}
	return x
}
