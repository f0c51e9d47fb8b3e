package limitstate

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Why a design point has no curvatures.
var (
	ErrCoarse = errors.New("the output is too coarsely rounded or too noisy to show a curvature")
	ErrKink   = errors.New("the limit state has a kink at the design point")
	ErrFailed = errors.New("runs beside the design point failed")
)

// CurvatureRuns is what the curvatures of one design point cost, at least.
func CurvatureRuns(dimension int) int { return dimension * (dimension + 1) / 2 }

const leastCurvatureStep = 0.004

// curvatureStep is such that noise errs by about 0.003 in a curvature.
func (p DesignPoint) curvatureStep() float64 { return max(leastCurvatureStep, math.Sqrt(1000*p.blur)) }

// TotalCurvature estimates the sum of the principal curvatures from a few runs in
// any dimension, along random sums of the tangents (Hutchinson 1989).
func (s *Search) TotalCurvature(point DesignPoint) (float64, error) {
	const directions = 4
	centre, step := point.U(), point.curvatureStep()
	points := [][]float64{centre}
	for k := range directions {
		z := normals(s.Key.Derive(0).Derive(k), s.Dimension)
		z = moved(z, -floats.Dot(z, point.Alpha), point.Alpha)
		points = append(points, moved(centre, step, z), moved(centre, -step, z))
	}
	margins, err := s.evaluate(points)
	if err != nil {
		return 0, err
	}
	return (floats.Sum(margins[1:])/directions - 2*margins[0]) / (point.slope * step * step), nil
}

// Curvatures returns the principal curvatures of the limit state at a design
// point, rising. They are positive where it bends away from the origin. Either
// error leaves none: why says that they do not exist, err that Margins erred.
func (s *Search) Curvatures(point DesignPoint) (curvatures []float64, why, err error) {
	const sharpest = 20
	if s.Dimension == 1 {
		return []float64{}, nil, nil
	}
	step := point.curvatureStep()
	if step > 1 {
		return nil, ErrCoarse, nil
	}
	for _, step := range []float64{step, 1.25 * step} {
		hessian, err := s.hessian(point, step, step > 5*leastCurvatureStep)
		if err != nil {
			return nil, nil, err
		}
		var eigen mat.EigenSym
		if math.IsNaN(mat.Sum(hessian)) || !eigen.Factorize(hessian, false) {
			continue
		}
		curvatures = eigen.Values(nil)
		if max(-curvatures[0], slices.Max(curvatures)) > sharpest {
			return nil, ErrKink, nil
		}
		return curvatures, nil, nil
	}
	return nil, ErrFailed, nil
}

// hessian takes second differences in the tangent plane, in one batch, and divides
// them by the slope. The mixed ones cost half as much on one side only.
func (s *Search) hessian(point DesignPoint, step float64, bothSides bool) (*mat.SymDense, error) {
	centre, tangents := point.U(), tangents(point.Alpha)
	sides := []float64{step, -step}
	points := [][]float64{centre}
	for _, tangent := range tangents {
		points = append(points, moved(centre, step, tangent), moved(centre, -step, tangent))
	}
	if !bothSides {
		sides = sides[:1]
	}
	for i, tangent := range tangents {
		for _, other := range tangents[:i] {
			for _, side := range sides {
				points = append(points, moved(moved(centre, side, tangent), side, other))
			}
		}
	}
	margins, err := s.evaluate(points)
	if err != nil {
		return nil, err
	}
	floats.AddConst(-margins[0], margins)
	floats.Scale(1/(point.slope*step*step), margins)
	straight, mixed := margins[1:], margins[1+2*len(tangents):]
	hessian := mat.NewSymDense(len(tangents), nil)
	for i := range tangents {
		hessian.SetSym(i, i, straight[2*i]+straight[2*i+1])
		for j := range i {
			sum := 0.0
			for side := range sides {
				sum += mixed[side] - straight[2*i+side] - straight[2*j+side]
			}
			hessian.SetSym(i, j, sum/float64(len(sides)))
			mixed = mixed[len(sides):]
		}
	}
	return hessian, nil
}

// tangents completes a unit vector to an orthonormal basis, by the reflection
// that takes the first axis to it.
func tangents(alpha []float64) [][]float64 {
	mirror := slices.Clone(alpha)
	mirror[0] += math.Copysign(1, alpha[0])
	var basis [][]float64
	for axis := 1; axis < len(alpha); axis++ {
		tangent := scaled(-2*mirror[axis]/floats.Dot(mirror, mirror), mirror)
		tangent[axis]++
		basis = append(basis, tangent)
	}
	return basis
}
