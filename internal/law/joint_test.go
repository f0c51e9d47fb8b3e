package law

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/stat"
)

var threeByThree = [][]float64{{1, 0.5, -0.3}, {0.5, 1, 0.1}, {-0.3, 0.1, 1}}

func pair(r float64) [][]float64 { return [][]float64{{1, r}, {r, 1}} }

// coupled returns inputs with one law, all tied by the copula.
func coupled(spec CopulaSpec, size int, law Marginal) *Joint {
	for i := range size {
		spec.Inputs = append(spec.Inputs, i)
	}
	return NewJoint(slices.Repeat([]Input{{Law: law}}, size), must(NewCopula(spec)))
}

type copulaCase struct {
	CopulaSpec
	size int
}

func (c copulaCase) String() string { return fmt.Sprint(c.Family, " ", c.Theta+c.DF, " in ", c.size) }

func archimedean(family string, theta float64, size int) copulaCase {
	return copulaCase{CopulaSpec{Family: family, Theta: theta}, size}
}

var (
	gaussianCase     = copulaCase{CopulaSpec{Family: "gaussian", Measure: "correlation", Matrix: threeByThree}, 3}
	studentCase      = copulaCase{CopulaSpec{Family: "student", DF: 4, Measure: "correlation", Matrix: threeByThree}, 3}
	archimedeanCases = []copulaCase{
		archimedean("clayton", 2, 4), archimedean("clayton", 1e-6, 2), archimedean("clayton", 40, 3), archimedean("clayton", -0.3, 3),
		archimedean("gumbel", 1, 3), archimedean("gumbel", 1.0001, 3), archimedean("gumbel", 2, 5), archimedean("gumbel", 30, 3),
		archimedean("frank", 5, 5), archimedean("frank", 1e-6, 3), archimedean("frank", -8, 2), archimedean("frank", 200, 3),
	}
)

// farPoint draws standard numbers as far out as reach.
func farPoint(random *rand.Rand, size int, reach float64) []float64 {
	u := make([]float64, size)
	for i := range u {
		u[i] = []float64{-reach, reach, random.NormFloat64(), reach * (2*random.Float64() - 1)}[random.IntN(4)]
	}
	return u
}

func TestToStandardUndoesFromStandard(t *testing.T) {
	cases := append([]copulaCase{gaussianCase, archimedean("gumbel", 1.5, 200), archimedean("frank", 3, 200)}, archimedeanCases...)
	for _, c := range append(cases, studentCase) {
		reach, tolerance := 9.0, 1e-9
		if c.Theta < 0 && c.Family == "clayton" || c.DF > 0 {
			// One far coordinate leaves the others only the last digits of the point.
			reach = 4
		}
		joint, random := coupled(c.CopulaSpec, c.size, Normal{0, 1}), rand.New(rand.NewPCG(1, 2))
		point, back := make([]float64, c.size), make([]float64, c.size)
		for range 1000 / c.size {
			u := farPoint(random, c.size, reach)
			joint.FromStandard(point, u)
			joint.ToStandard(back, point)
			if !slices.EqualFunc(u, back, func(a, b float64) bool { return math.Abs(a-b) < tolerance }) {
				t.Errorf("%v: %v gives %v, and back %v", c, u, point, back)
				break
			}
		}
	}
}

func TestEveryStandardPointIsFinite(t *testing.T) {
	joints := map[string]*Joint{}
	for _, c := range append([]copulaCase{gaussianCase, studentCase, archimedean("frank", 5000, 3), archimedean("gumbel", 1000, 3)}, archimedeanCases...) {
		joints[c.String()] = coupled(c.CopulaSpec, c.size, Student{0.5, 0, 1})
	}
	for _, law := range continuousLaws {
		joints[fmt.Sprintf("%#v", law)] = Independent(Input{Law: law})
	}
	for name, joint := range joints {
		size, random := len(joint.Varying()), rand.New(rand.NewPCG(1, 2))
		point, back := make([]float64, size), make([]float64, size)
		for try := range 400 {
			u := farPoint(random, size, []float64{20, 5000}[try%2])
			joint.FromStandard(point, u)
			joint.ToStandard(back, point)
			if slices.ContainsFunc(slices.Concat(point, back), func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }) {
				t.Errorf("%s: %v gives %v, and back %v", name, u, point, back)
				break
			}
		}
	}
}

// columns draws points on a Kronecker sequence.
func columns(joint *Joint, count int) [][]float64 {
	size := len(joint.Varying())
	drawn, point, uniform := make([][]float64, size), make([]float64, size), make([]float64, size)
	for row := range count {
		for i := range uniform {
			_, uniform[i] = math.Modf(float64(row+1) * math.Sqrt([]float64{2, 3, 5, 7, 11}[i]))
		}
		joint.FromUniform(point, uniform)
		for i, x := range point {
			drawn[i] = append(drawn[i], x)
		}
	}
	return drawn
}

func TestArchimedeanSamplesFollowTheCopulasFormula(t *testing.T) {
	const count = 20_000
	for _, c := range archimedeanCases {
		corner := []float64{0.7, 0.4, 0.8, 0.5, 0.9}[:c.size]
		sum, product := 0.0, 1.0
		for _, x := range corner {
			sum += map[string]float64{"clayton": math.Pow(x, -c.Theta) - 1, "gumbel": math.Pow(-math.Log(x), c.Theta)}[c.Family]
			product *= math.Expm1(-c.Theta*x) / math.Expm1(-c.Theta)
		}
		want := map[string]float64{
			"clayton": math.Pow(1+sum, -1/c.Theta),
			"gumbel":  math.Exp(-math.Pow(sum, 1/c.Theta)),
			"frank":   min(-math.Log1p(product*math.Expm1(-c.Theta))/c.Theta, slices.Min(corner)), // the bound, where this overflows
		}[c.Family]
		drawn, got := columns(coupled(c.CopulaSpec, c.size, Uniform{0, 1}), count), 0.0
		for row := range count {
			share := 1.0 / count
			for i, x := range corner {
				if drawn[i][row] > x {
					share = 0
				}
			}
			got += share
		}
		if math.Abs(got-want) > 0.003 {
			t.Errorf("%v: got %.4f, want %.4f", c, got, want)
		}
	}
}

func TestRankCorrelationsAreThoseAskedFor(t *testing.T) {
	for _, spec := range []CopulaSpec{{Family: "gaussian"}, {Family: "student", DF: 1}, {Family: "student", DF: 4}} {
		for _, want := range []float64{-0.9, 0.5} {
			spec.Measure, spec.Matrix = "spearman", pair(want)
			drawn := columns(coupled(spec, 2, Uniform{0, 1}), 20_000)
			if got := stat.Correlation(drawn[0], drawn[1], nil); math.Abs(got-want) > 0.002 {
				t.Errorf("%v: Spearman's rho is %.4f", spec, got)
			}
			spec.Measure = "kendall"
			drawn = columns(coupled(spec, 2, Uniform{0, 1}), 2000)
			if got := stat.Kendall(drawn[0], drawn[1], nil); math.Abs(got-want) > 0.01 {
				t.Errorf("%v: Kendall's tau is %.4f", spec, got)
			}
		}
	}
}

func TestStudentSpearmanTendsToTheGaussian(t *testing.T) {
	convert := fromStudentSpearman(1e10)
	for _, rho := range []float64{-0.999999, 0, 1e-9, 0.5} {
		if got, want := convert(rho), 2*math.Sin(math.Pi/6*rho); !near(got, want, 1e-9) {
			t.Errorf("%g: got %.15g, want %.15g", rho, got, want)
		}
	}
}

func TestNatafSpaceOfAStudentVectorIsLinear(t *testing.T) {
	spec := CopulaSpec{Family: "student", DF: 3, Measure: "correlation", Matrix: pair(0.6)}
	space := coupled(spec, 2, Student{3, 0, 1}).Spherical()
	if space.Axis != (Student{3, 0, 1}) {
		t.Errorf("the axis is %v", space.Axis)
	}
	point, back := make([]float64, 2), make([]float64, 2)
	for _, u := range [][]float64{{1, 2}, {-1e7, 3e7}} {
		space.From(point, u)
		space.To(back, point)
		if !near(point[0], u[0], 1e-13) || !near(point[1], 0.6*u[0]+0.8*u[1], 1e-13) || !near(back[1], u[1], 1e-13) {
			t.Errorf("%v gives %v, and back %v", u, point, back)
		}
	}
	spec.Inputs = []int{0, 1}
	wider := NewJoint(slices.Repeat([]Input{{Law: Normal{0, 1}}}, 3), must(NewCopula(spec)))
	if axis := wider.Spherical().Axis; axis != (Normal{0, 1}) {
		t.Errorf("beside another input, the axis is %v", axis)
	}
}

func TestIndependentPointsAllocateNothing(t *testing.T) {
	inputs := []Input{NewSeed("s"), NewConstant("c", 1), {Law: NewChoice([]float64{1, 2}, []float64{1, 1})}}
	for _, law := range continuousLaws {
		inputs = append(inputs, Input{Law: law})
	}
	joint, point, numbers := Independent(inputs...), make([]float64, len(inputs)), slices.Repeat([]float64{0.3}, len(inputs)-1)
	if count := testing.AllocsPerRun(10, func() {
		joint.FromUniform(point, numbers)
		joint.FromStandard(point, numbers)
	}); count > 0 {
		t.Errorf("%g allocations a point", count)
	}
}

func TestConcurrentUseGivesTheSamePoints(t *testing.T) {
	for _, c := range []copulaCase{studentCase, archimedean("gumbel", 2, 3), archimedean("frank", 2, 3)} {
		joint := coupled(c.CopulaSpec, c.size, Gamma{2, 1})
		want := columns(joint, 200)
		var group sync.WaitGroup
		for range 4 {
			group.Go(func() {
				if !slices.EqualFunc(columns(joint, 200), want, slices.Equal) {
					t.Errorf("%v: the points differ", c)
				}
			})
		}
		group.Wait()
	}
}
