package analysis_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"

	"alea/examples"
	"alea/internal/campaign"
	"alea/internal/reference"
	"alea/internal/result"
)

const (
	rodInputs = "{base: {dist: uniform, min: 0.05, max: 0.15}, idle: {dist: normal, mean: 0, sd: 1}, ageing: {dist: normal, mean: 0, sd: 0.2}}"
	rodSystem = "system: {matrices: [{file: stiffness.mtx, factor: base*exp(ageing)}, mass.mtx], loads: [{file: load.mtx, factor: 1 + base}], outputs: {heat: load.mtx}}"
)

// loadSystem loads a Galerkin analysis beside the example's files, and others given as name and content.
func loadSystem(t *testing.T, inputs, options string, others ...string) (*campaign.Campaign, error) {
	t.Helper()
	files, err := examples.Files("rod")
	if err != nil {
		t.Fatal(err)
	}
	files["c.yaml"] = fmt.Appendf(nil, "inputs: %s\nanalyses: {g: {method: galerkin, %s}}", inputs, options)
	for i := 0; i < len(others); i += 2 {
		files[others[i]] = []byte(others[i+1])
	}
	dir := t.TempDir()
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(dir, name), content, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return campaign.Load(filepath.Join(dir, "c.yaml"), nil)
}

func solveSystem(t *testing.T, inputs, options string, others ...string) *result.Analysis {
	t.Helper()
	c, err := loadSystem(t, inputs, options, others...)
	if err != nil {
		t.Fatal(err)
	}
	checkpoints := reference.Checkpoints{}
	found, err := c.Analyses[0].Run(t.Context(), reference.Session(nil, checkpoints))
	if err != nil {
		t.Fatal(err)
	}
	if again, _ := c.Analyses[0].Run(t.Context(), reference.Session(nil, checkpoints)); asJSON(t, again) != asJSON(t, found) {
		t.Error("the checkpoint gives another result")
	}
	return found
}

// rodMiddle is the deterministic solver, which shares nothing with the example's files.
func rodMiddle(t *testing.T, alpha float64) float64 {
	const n, h = 19, 0.05
	matrix, load := mat.NewSymDense(n, nil), mat.NewVecDense(n, nil)
	for i := range n {
		load.SetVec(i, h)
		if matrix.SetSym(i, i, 2*alpha/h+2*h/3); i > 0 {
			matrix.SetSym(i, i-1, -alpha/h+h/6)
		}
	}
	if err := load.SolveVec(matrix, load); err != nil {
		t.Fatal(err)
	}
	return load.AtVec(9)
}

// rodMoments integrates by gonum's Gauss rules. first is the index of base.
func rodMoments(middle func(alpha float64) float64) (mean, variance, first float64) {
	given := func(base, power float64) float64 {
		return quad.Fixed(func(z float64) float64 {
			return math.Pow((1+base)*middle(base*math.Exp(0.2*math.Sqrt2*z)), power)
		}, math.Inf(-1), math.Inf(1), 20, quad.Hermite{}, 0) / math.SqrtPi
	}
	over := func(f func(base float64) float64) float64 {
		return quad.Fixed(f, 0.05, 0.15, 20, quad.Legendre{}, 0) / 0.1
	}
	mean = over(func(base float64) float64 { return given(base, 1) })
	variance = over(func(base float64) float64 { return given(base, 2) }) - mean*mean
	return mean, variance, over(func(base float64) float64 { return math.Pow(given(base, 1)-mean, 2) }) / variance
}

func TestGalerkinConvergesToQuadratureOfTheSolver(t *testing.T) {
	mean, variance, first := rodMoments(func(alpha float64) float64 { return rodMiddle(t, alpha) })
	var middle *result.Output
	for key, sizes := range map[string][]int{"degree: ": {1, 2, 4, 6, 8}, "degree: 8, modes: ": {1, 2, 3, 5}} {
		last := 1.0
		for _, size := range sizes {
			middle = solveSystem(t, rodInputs, fmt.Sprint(rodSystem, ", ", key, size)).Outputs[9].Value
			miss := math.Abs(middle.Variance.Value/variance - 1)
			t.Logf("%s%d: the mean is off by %.1e, the variance by %.1e; 1 - Q² is %.1e", key, size, math.Abs(middle.Mean.Value/mean-1), miss, 1-middle.Q2.Value)
			if !(miss < last/2) {
				t.Errorf("%s%d: the variance is off by %g, after %g", key, size, miss, last)
			}
			last = miss
		}
		checkClose(t, "the mean", middle.Mean, mean, 1e-8)
		checkClose(t, "the variance", middle.Variance, variance, 1e-6)
		checkIndices(t, middle.First[:2], "base idle", 1e-6, first, 0)
	}
	// The equation's own solution, which the elements miss by O(h²).
	exact, _, _ := rodMoments(func(alpha float64) float64 { return 1 - 1/math.Cosh(0.5/math.Sqrt(alpha)) })
	checkClose(t, "the mean", middle.Mean, exact, 0.05*0.05)
}

// The solution of (2 + sin x) K u = (2 + sin x) c K v is c v, whatever the order of the unknowns.
func TestGalerkinSolvesAShuffledGrid(t *testing.T) {
	const side, n = 12, 144
	place := func(i, j int) int { return (i*side + j) * 55 % n }
	var matrix strings.Builder
	load := make([]float64, n)
	add := func(a, b int, value float64) {
		fmt.Fprintln(&matrix, a+1, b+1, value)
		load[a] += value * float64(b)
	}
	for i := range side {
		for j := range side {
			add(place(i, j), place(i, j), 4)
			for _, next := range [][2]int{{i - 1, j}, {i + 1, j}, {i, j - 1}, {i, j + 1}} {
				if min(next[0], next[1]) >= 0 && max(next[0], next[1]) < side {
					add(place(i, j), place(next[0], next[1]), -1)
				}
			}
		}
	}
	files := []string{
		"k.mtx", fmt.Sprintf("%%%%MatrixMarket matrix coordinate integer general\n%d %d %d\n%s", n, n, strings.Count(matrix.String(), "\n"), matrix.String()),
		"f.mtx", fmt.Sprintf("%%%%MatrixMarket matrix array real general\n%d 1\n%s", n, strings.ReplaceAll(strings.Trim(fmt.Sprint(load), "[]"), " ", "\n")),
	}
	for _, modes := range []string{"", ", modes: 4"} {
		found := solveSystem(t, "{x: {dist: normal, mean: 0, sd: 1}, c: {dist: choice, values: [1, 3]}}",
			"system: {matrices: [{file: k.mtx, factor: 2 + sin(x)}], loads: [{file: f.mtx, factor: (2 + sin(x))*c}]}"+modes, files...)
		checkClose(t, "the mean", found.Outputs[100].Value.Mean, 200, 1e-10)
		checkClose(t, "the sd", found.Outputs[100].Value.SD, 100, 1e-10)
		if checkIndices(t, found.Outputs[100].Value.Total, "x c", 1e-10, 0, 1); found.Galerkin.Modes != min(len(modes), 1) {
			t.Errorf("%d modes are used for a solution of rank 1", found.Galerkin.Modes)
		}
	}
}

func TestGalerkinSaysWhyThereIsNoSolution(t *testing.T) {
	for _, c := range [][3]string{
		{"normal, mean: 1, sd: 0.5", "x", "not positive definite at x = -0.428"},
		{"uniform, min: -0.02, max: 1", "x", "not positive definite at x = -0.0198"},
		{"uniform, min: 1, max: 2", "-x", "not positive definite: its mean"},
		{"normal, mean: 1, sd: 0.5", "sqrt(x)", "the factor sqrt(x) is not a finite number at x = -"},
	} {
		for _, modes := range []string{"", ", modes: 2"} {
			found := solveSystem(t, "{x: {dist: "+c[0]+"}}", "system: {matrices: [{file: stiffness.mtx, factor: "+c[1]+"}], loads: load.mtx}"+modes)
			if checkMentions(t, found.Reason, c[2]); found.State != result.Inconclusive || found.Outputs != nil {
				t.Errorf("got %s", asJSON(t, found))
			}
		}
	}
}

func TestGalerkinRefusesWrongSystems(t *testing.T) {
	const banner = "%%MatrixMarket matrix coordinate real general\n"
	files := []string{"lower.mtx", banner + "2 2 3\n1 1 2\n2 1 1\n2 2 2\n", "huge.mtx", banner + "300000 300000 1\n1 1 1\n", "long.mtx", banner + "300000 1 0\n"}
	const huge = "system: {matrices: [{file: huge.mtx, factor: base*ageing}], loads: long.mtx}"
	for options, words := range map[string]string{
		"degree: 2": "system is missing",
		"system: {matrices: lower.mtx, loads: load.mtx}":                         "entry (2, 1) is 1, and (1, 2) is 0",
		"system: {matrices: load.mtx, loads: load.mtx}":                          "must be square",
		"system: {matrices: [mass.mtx, lower.mtx], loads: load.mtx}":             "has 2 rows, and the first matrix has 19",
		"system: {matrices: mass.mtx, loads: mass.mtx}":                          "a vector of 19 numbers",
		"system: {matrices: mass.mtx, loads: load.mtx}":                          "nothing to expand",
		"system: {matrices: [], loads: load.mtx}":                                "matrices is empty",
		"system: {matrices: gone.mtx, loads: load.mtx}":                          "gone.mtx: no such file",
		"system: {matrices: [{file: mass.mtx, factor: bsae}], loads: load.mtx}":  "bsae",
		"system: {matrices: [{file: mass.mtx, factor: child}], loads: load.mtx}": "needs independent inputs",
		rodSystem + ", outputs: ['u[19]']":                                       "there is no u[19]",
		huge + ", degree: 8":                                                     "too large: they need 432 MB",
		huge + ", modes: 5":                                                      "300000 output components are too many",
	} {
		_, err := loadSystem(t, strings.TrimSuffix(rodInputs, "}")+", child: {dist: normal, mean: idle, sd: 1}}", options, files...)
		checkMentions(t, fmt.Sprint(options, ": ", err), words)
	}
}
