package campaign

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"alea/internal/document"
	"alea/internal/law"
)

// readInputs decodes inputs, one a line from line 2, and the copulas after them.
func readInputs(t *testing.T, inputs string, copulas ...string) (*law.Joint, *document.Node) {
	t.Helper()
	text := "inputs:\n  " + strings.ReplaceAll(inputs, "\n", "\n  ") + "\ndependence:"
	for _, copula := range copulas {
		text += "\n  - " + copula
	}
	root, err := document.Parse("f.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	joint, _ := decodeInputs(root.Get("inputs"), root.Get("dependence"), nil)
	if got, want := len(joint.Inputs()), len(root.Get("inputs").Entries()); got != want {
		t.Fatalf("%s: got %d inputs, want %d", inputs, got, want)
	}
	return joint, root
}

func validInputs(t *testing.T, inputs string, copulas ...string) *law.Joint {
	t.Helper()
	joint, root := readInputs(t, inputs, copulas...)
	if root.Err() != nil {
		t.Fatal(root.Err())
	}
	return joint
}

// wantOneInputsError requires exactly one problem: a fault must not cause others.
func wantOneInputsError(t *testing.T, root *document.Node, want string) {
	t.Helper()
	if got := fmt.Sprint(root.Err()); !strings.Contains(got, want) || strings.Contains(got, "\n") {
		t.Errorf("got error %q, want %q", got, want)
	}
}

// Stored campaigns hold these texts: a change here refuses to resume them.
func TestInputDescriptionsArePinned(t *testing.T) {
	const above = "k: {dist: constant, value: 2}\nx1e3: {dist: uniform, min: 0, max: 1}\n"
	for want, spellings := range map[string][]string{
		"normal(mean 10000, sd 100) truncated to [0, inf]": {
			"normal, mean: 10e3, sd: 100, truncate: [0, null]", `Normal, truncate: [-0.0, .inf], sd: "1e2", mean: 5000*k`,
		},
		"normal(mean 0, sd 1)":                               {"normal, mean: 0, sd: 1.", "normal, mean: -0, sd: 1, truncate: [-.inf, ~]"},
		"uniform(min -3.141592653589793, max 2e+06)":         {"uniform, min: -pi, max: 2000000"},
		"loguniform(min 2e-08, max 0.001)":                   {"loguniform, min: 20e-9, max: 1e-3"},
		"lognormal(mean 5, sd 0.4)":                          {"lognormal, mean: 5, sd: .4"},
		"lognormal(log_mean 1, log_sd 2)":                    {"lognormal, log_sd: 2, log_mean: 1"},
		"triangular(min 0, mode 0, max 1)":                   {"triangular, min: 0, mode: 0, max: 1"},
		"exponential(rate 2)":                                {"exponential, rate: 2"},
		"exponential(mean 2) truncated to [-inf, 3]":         {"exponential, mean: 2, truncate: [null, 3]"},
		"gamma(shape 2, scale 3)":                            {"gamma, shape: 2, scale: 3"},
		"weibull(shape 2, scale 3)":                          {"weibull, shape: 2, scale: 3"},
		"beta(alpha 2, beta 3, min 0, max 1)":                {"beta, alpha: 2, beta: 3", "beta, alpha: 2, beta: 3, max: 1"},
		"gumbel(location 1, scale 2)":                        {"gumbel, location: 1, scale: 2"},
		"gumbel(mean 1, sd 2)":                               {"gumbel, mean: 1, sd: 2"},
		"student(df 3, location 0, scale 1)":                 {"student, df: 3", "student, df: 3, location: 0, scale: 1"},
		"seed":                                               {"seed"},
		"constant(0.5)":                                      {"constant, value: 1/k", `constant, value: "0.50"`},
		`constant("k-\"ε\"")`:                                {`constant, value: k-"ε"`},
		`constant("2024-01-15")`:                             {"constant, value: 2024-01-15"},
		`choice(values ["304", "316L"], weights [0.5, 0.5])`: {"choice, values: [304, 316L]", "choice, values: [304, 316L], weights: [3, 3]"},
		"choice(values [1, 2, 3], weights [0.1, 0.2, 0.7])": {
			"choice, values: [1, 2, 3], weights: [0.1, 0.2, 0.7]", "choice, values: [3, k, 1.0, 3, 9], weights: [3, 2, 1, 4, 0]",
		},
		"choice(values [0, 1], weights [1-x1e3, x1e3])": {"choice, values: [0, 1], weights: [1 - x1e3, x1e3]"},
		"normal(mean 0.5*x1e3^2+k, sd 1) truncated to [x1e3, inf]": {
			"normal, mean: 0.5*x1e3^2+k, sd: 1, truncate: [x1e3, null]", "normal, mean: 5e-1 * x1e3 ** 2.0 + k, sd: 1, truncate: [x1e3, inf]",
		},
	} {
		for _, spelling := range spellings {
			if got := validInputs(t, above+"x: {dist: "+spelling+"}").Inputs()[2].Description; got != want {
				t.Errorf("%s: got %s, want %s", spelling, got, want)
			}
		}
	}
}

func TestBadInputsAreRefused(t *testing.T) {
	const parent, text = "s: {dist: normal, mean: 1, sd: 0.25}\n", "m: {dist: choice, values: [a, b]}\n"
	for inputs, want := range map[string]string{
		"E: {dist: normal, mean: 0, sd: -1}":                                                 "f.yaml:2:34: input E: sd must be positive, got -1",
		"E: {dist: uniform, min: 5518, max: 5408}":                                           "f.yaml:2:38: input E: min must be below max, got min 5518 and max 5408",
		"E: {dist: uniform, min: 2, max: 2}":                                                 "use dist: constant",
		"E: {dist: normal, mean: 2, sd: 0}":                                                  "use dist: constant",
		"E: {dist: loguniform, min: 0, max: 1}":                                              "input E: min must be positive, got 0",
		"E: {dist: lognormal, mean: 5, log_sd: 0.4}":                                         "either mean and sd, or log_mean and log_sd, not a mix",
		"E: {dist: lognormal, mean: -5, sd: 0.4}":                                            "mean must be positive",
		"E: {dist: lognormal, log_mean: 2e11, log_sd: 1}":                                    "too large",
		"E: {dist: uniform, min: -1e308, max: 1e308}":                                        "too large",
		"E: {dist: normal, mean: 1e20, sd: 1}":                                               "all the same",
		"E: {dist: exponential, rate: 1, mean: 1}":                                           "either rate, or mean",
		"E: {dist: triangular, min: 0, mode: 2, max: 1}":                                     "mode must lie from min to max",
		"E: {dist: beta, alpha: 1, beta: 1, min: 3}":                                         "min must be below max",
		"E: {dist: normal, mean: 0}":                                                         "sd is missing",
		"E: {dist: normal, mean: 0, std: 1}":                                                 `unknown key "std"; did you mean "sd"?`,
		"E: {dist: normal, mean: 0, sigma: 1}":                                               `unknown key "sigma"; did you mean "sd"?`,
		"E: {dist: lognormal, mu: 0, log_sd: 1}":                                             "give log_mean if",
		"E: {dist: uniform, min: 0, high: 1}":                                                `did you mean "max"?`,
		"E: {dist: normal, mean: 0, sd: 1, min: 0}":                                          "give truncate: [low, high]",
		"E: {dist: constant, value: −5}":                                                     "for a minus sign",
		"E: {dist: choice, values: [1, 2e−3]}":                                               "for a minus sign",
		"E: {dist: normal, mean: .nan, sd: 1}":                                               "mean must be a number",
		"E: {dist: normal, mean: [1], sd: 1}":                                                "mean must be a number, got a list",
		"E: {dist: normal, mean: pi/0, sd: 1}":                                               "must be a finite number",
		"E: {dist: normal, mean: ln(2), sd: 1}":                                              `unknown function "ln"`,
		`E: {dist: normal, mean: "0,5", sd: 1}`:                                              "decimal point",
		"E: {dist: normale}":                                                                 `did you mean "normal"?`,
		"E: {mean: 0}":                                                                       "dist is missing",
		"E: 3":                                                                               "dist: constant",
		"E:":                                                                                 "give a law",
		"":                                                                                   "at least one input",
		"a-b: {dist: seed}":                                                                  "f.yaml:2:3: input a-b: a name must be",
		"E: {dist: seed, truncate: [0, 1]}":                                                  `unknown key "truncate"`,
		"E: {dist: exponential, rate: 1, truncate: 3}":                                       "must be [low, high]",
		"E: {dist: exponential, rate: 1, truncate: [3, 1]}":                                  "low below high, got [3, 1]",
		"E: {dist: exponential, rate: 1, truncate: [.inf, null]}":                            "low below high",
		"E: {dist: exponential, rate: 1, truncate: [null, 0]}":                               "no probability in [-inf, 0]",
		"E: {dist: normal, mean: 0, sd: 1, truncate: [50, null]}":                            "no probability",
		"E: {dist: normal, mean: 0, sd: 1e15, truncate: [0, 1]}":                             "too thin",
		"E: {dist: constant}":                                                                "value is missing",
		"E: {dist: constant, value: 1e999}":                                                  "must be a number",
		`E: {dist: constant, value: "1,5"}`:                                                  "decimal point",
		"E: {dist: choice, values: []}":                                                      "at least one value",
		"E: {dist: choice, values: [a, null]}":                                               "put quotes around null",
		"E: {dist: choice, values: [a, a]}":                                                  "twice",
		`E: {dist: choice, values: "a, b"}`:                                                  "in brackets",
		"E: {dist: choice, values: [1, 2], weights: [1]}":                                    "as many weights as values",
		"E: {dist: choice, values: [1, 2], weights: [1, null]}":                              "must be a number",
		"E: {dist: choice, values: [1, 2], weights: [1, -1]}":                                "must not be negative",
		"E: {dist: choice, values: [1, 2], weights: [0, 0]}":                                 "positive, finite sum",
		"E: {dist: exponential, rate: E}":                                                    "only the inputs above",
		"E: {dist: exponential, rate: s}\n" + parent:                                         "only the inputs above",
		parent + "E: {dist: exponential, rate: S}":                                           `did you mean "s"?`,
		parent + "E: {dist: constant, value: 2*s}":                                           "which varies",
		text + "E: {dist: exponential, rate: m}":                                             "is text",
		parent + "E: {dist: normal, mean: 0, sd: s}":                                         "f.yaml:3:34: input E: sd must be positive, got -",
		parent + "E: {dist: uniform, min: s, max: 2}":                                        "(when s = 2.",
		parent + "E: {dist: normal, mean: log(s), sd: 1}\nF: {dist: normal, mean: E, sd: 1}": "input E: mean must be a finite number",
		"k: {dist: constant, value: -1}\nE: {dist: exponential, rate: k}":                    "rate must be positive, got -1",
		"k: {dist: constnt, value: 1}\nE: {dist: exponential, rate: k - 0.5}":                "input k: unknown dist",
		"a: {dist: uniform, min: 0, max: 1}\nb: {dist: uniform, min: 0.999, max: 2}\nE: {dist: uniform, min: a, max: b}": "input E: min must be below max",
	} {
		_, root := readInputs(t, inputs)
		wantOneInputsError(t, root, want)
	}
}

func TestAHintNeverLeadsToAnotherLaw(t *testing.T) {
	for given, want := range map[string]string{
		"normal, mean: 5, cov: 0.1":           "coefficient of variation times",
		"lognormal, mean: 5, CV: 0.1":         "coefficient of variation times",
		"normal, mean: 5, variance: 4":        "square root",
		"maxent, mean: 5, var: 4":             "square root",
		"gamma, shape: 2, rate: 4":            "1/rate",
		"gamma, shape: 2, lambda: 4":          "its inverse if it is a rate",
		"exponential, lambda: 4":              "give rate if",
		"exponential, scale: 4":               `did you mean "mean"?`,
		"exponential, median: 4":              "median/log(2)",
		"lognormal, median: 5, log_sd: 1":     "log_mean: log(median)",
		"lognormal, log_mean: 5, gsd: 2":      "log_sd: log(gsd)",
		"student, df: 5, sd: 2":               "not the sd",
		"uniform, min: 5, scale: 2":           "loc + scale",
		"triangular, min: 0, mean: 1, max: 5": "3*mean - min - max",
		"weibull, shape: 2, scale: 1, loc: 3": "starts at 0",
		"weibull, shape: 2, mean: 1":          `"mean" (known: `,
		"normal, mean: 5, sd2: 4":             `"sd2" (known: `,
		"normal, mean: 5, se: 4":              `"se" (known: `,
		"uniform, min: 0, mix: 4":             `"mix" (known: `,
		"gamma, shpae: 2, scale: 1":           `did you mean "shape"?`,
		"gumbel_min, location: 0, scale: 1":   `"gumbel_min" (known: `,
		"log10normal, log_mean: 0, log_sd: 1": `"log10normal" (known: `,
	} {
		_, root := readInputs(t, "E: {dist: "+given+"}")
		wantOneInputsError(t, root, want)
	}
}

func TestLimitOnInputs(t *testing.T) {
	lines := []string{"x0: {dist: normal, mean: 0, sd: 1}"}
	for i := range maxInputs - 1 {
		lines = append(lines, fmt.Sprintf("x%d: {dist: normal, mean: x%d, sd: 1}", i+1, i))
	}
	validInputs(t, strings.Join(lines, "\n"))
	_, root := readInputs(t, strings.Join(append(lines, "more: {dist: seed}"), "\n"))
	wantOneInputsError(t, root, "10001 inputs, more than the limit of 10000")
}

func TestAwkwardInputNamesWorkInFormulas(t *testing.T) {
	names := []string{"y", "n", "on", "E", "in", "max", "débit", "pi", "inf"}
	text := strings.Join(names, ": {dist: constant, value: 2}\n") + ": {dist: constant, value: 2}\n"
	joint := validInputs(t, text+"x: {dist: exponential, mean: "+strings.Join(names, "+")+", truncate: [0, inf]}")
	if got := joint.Inputs()[len(names)].Description; got != "exponential(mean 18) truncated to [0, 2]" {
		t.Errorf("got %s", got)
	}
}

func TestTextInputs(t *testing.T) {
	joint, root := readInputs(t, `L: {dist: constant, value: 3}
mesh: {dist: constant, value: meshes/fine.msh}
steel: {dist: choice, values: [S355, "007"], weights: [1, 3]}
half: {dist: constant, value: 0.5*l}
size: {dist: choice, values: [1, 2, 3O]}
s: {dist: seed}`)
	inputs, point := joint.Inputs(), make([]float64, 6)
	joint.FromUniform(point, []float64{0.3, 0.1, 0.25})
	if root.Err() != nil || !slices.Equal(point, []float64{3, 0, 1, 0, 0, 1<<29 - 1}) || !inputs[5].Whole ||
		!slices.Equal(inputs[1].Labels, []string{"meshes/fine.msh"}) || !slices.Equal(inputs[2].Labels, []string{"S355", "007"}) {
		t.Errorf("got %v and %v from %+v", root.Err(), point, inputs)
	}
	if warnings := root.Warnings(); len(warnings) != 2 || !strings.Contains(warnings[0], `unknown name "l"`) || !strings.Contains(warnings[1], "3O") {
		t.Errorf("got warnings %q", warnings)
	}
}

func TestInputSummaries(t *testing.T) {
	const z = 1.6448536269514722 // Φ⁻¹(0.95)
	const mu, share = "mu: {dist: normal, mean: 10, sd: 3}\n", "p: {dist: uniform, min: 0, max: 0.5}\n"
	none, unchecked := math.NaN(), math.Inf(1)
	mills := math.Exp(-50) / math.Sqrt(2*math.Pi) / (math.Erfc(10/math.Sqrt2) / 2)
	walk := "x0: {dist: normal, mean: 0, sd: 1}"
	for i := range 24 {
		walk += fmt.Sprintf("\nx%d: {dist: normal, mean: x%d, sd: 1}", i+1, i)
	}
	for _, c := range []struct {
		inputs    string
		tolerance float64
		want      [5]float64
	}{
		{"x: {dist: constant, value: 4}", 0, [5]float64{4, 0, 4, 4, 4}},
		{"x: {dist: gumbel, mean: 7, sd: 2}", 1e-14, [5]float64{7, 2, unchecked, unchecked, unchecked}},
		{"x: {dist: lognormal, mean: 5, sd: 0.4}", 1e-14, [5]float64{5, 0.4, unchecked, 5 / math.Sqrt(1.0064), unchecked}},
		{"x: {dist: exponential, mean: 2}", 1e-14, [5]float64{2, 2, -2 * math.Log(0.95), 2 * math.Ln2, 2 * math.Log(20)}},
		{"x: {dist: student, df: 2}", 0, [5]float64{0, none, unchecked, 0, unchecked}},
		{"x: {dist: student, df: 1, truncate: [0, null]}", 1e-14, [5]float64{none, none, unchecked, 1, unchecked}},
		{"x: {dist: student, df: 1, truncate: [-1, 1]}", 1e-13, [5]float64{0, math.Sqrt(4/math.Pi - 1), unchecked, 0, unchecked}},
		{"x: {dist: normal, mean: 0, sd: 1, truncate: [10, null]}", 1e-11, [5]float64{mills, math.Sqrt(1 + 10*mills - mills*mills), unchecked, unchecked, unchecked}},
		{"x: {dist: choice, values: [0, 4], weights: [3, 1]}", 1e-15, [5]float64{1, math.Sqrt(3), 0, 0, 4}},
		{"x: {dist: choice, values: [a, b]}", 0, [5]float64{none, none, 0, 0, 1}},
		{mu + "x: {dist: normal, mean: mu, sd: 4}", 1e-9, [5]float64{10, 5, 10 - 5*z, 10, 10 + 5*z}},
		{mu + "x: {dist: normal, mean: mu, sd: 1e-9}", 0.01, [5]float64{10, 3, 10 - 3*z, 10, 10 + 3*z}},
		{mu + "w: {dist: normal, mean: mu, sd: 4}\nx: {dist: normal, mean: w, sd: 12}", 1e-4, [5]float64{10, 13, 10 - 13*z, 10, 10 + 13*z}},
		{walk, 0.15, [5]float64{0, 5, -5 * z, 0, 5 * z}},
		{"r: {dist: gamma, shape: 5, scale: 1}\nx: {dist: exponential, rate: r}", 1e-6, // Lomax's law
			[5]float64{0.25, math.Sqrt(5.0 / 48), math.Pow(0.95, -0.2) - 1, math.Pow(2, 0.2) - 1, math.Pow(20, 0.2) - 1}},
		{share + "x: {dist: choice, values: [0, 4], weights: [1 - p, p]}", 1e-9, [5]float64{1, math.Sqrt(3), 0, 0, 4}},
		{share + "x: {dist: exponential, rate: 1, truncate: [p, null]}", 1e-9, [5]float64{1.25, math.Sqrt(1 + 1.0/48), unchecked, unchecked, unchecked}},
		{"c: {dist: student, df: 1}\nx: {dist: normal, mean: c, sd: 1}", 1e-9, [5]float64{none, none, unchecked, 0, unchecked}},
	} {
		joint := validInputs(t, c.inputs)
		s := joint.Summary(len(joint.Inputs()) - 1)
		for i, got := range []float64{s.Mean, s.SD, s.Q05, s.Median, s.Q95} {
			if want := c.want[i]; want != unchecked && (math.IsNaN(got) != math.IsNaN(want) || math.Abs(got-want) > c.tolerance) {
				t.Errorf("%.100s: got %+v, want %v", c.inputs, s, c.want)
				break
			}
		}
	}
	var logMean, logSD float64
	note := validInputs(t, "x: {dist: lognormal, mean: 5, sd: 0.4}").Summary(0).Note
	if _, err := fmt.Sscanf(note, "log_mean %g, log_sd %g", &logMean, &logSD); err != nil || logMean != 1.60625 || math.Abs(logSD-0.07987) > 5e-6 {
		t.Errorf("got the note %q", note)
	}
}

func TestHierarchicalPoints(t *testing.T) {
	joint := validInputs(t, `k: {dist: constant, value: 2}
s: {dist: normal, mean: 1, sd: 0.1}
x: {dist: normal, mean: k*s, sd: s}
y: {dist: normal, mean: x, sd: abs(x - 2)}
c: {dist: choice, values: [0, 1], weights: [1, s]}`)
	point, back := make([]float64, 5), make([]float64, 4)
	near := func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }
	joint.FromStandard(point, []float64{5, -9, 1, 0})
	joint.ToStandard(back, point)
	if !slices.EqualFunc(point, []float64{2, 1.5, -10.5, 2, 1}, near) ||
		!slices.EqualFunc(back, []float64{5, -9, 1, law.PhiInverse(law.Probability{P: 0.7, Q: 0.3})}, near) {
		t.Errorf("got %v, and back %v", point, back)
	}
	if joint.FromStandard(point, []float64{-11, 0, 0, 0}); math.IsNaN(point[1]) || !math.IsNaN(point[2]) || !math.IsNaN(point[3]) {
		t.Errorf("with a negative sd: got %v", point)
	}
	if joint.Median(point); !slices.Equal(point[:3], []float64{2, 1, 2}) || math.IsNaN(point[3]) {
		t.Errorf("the median is %v", point)
	}
	// x is nearly symmetric about 2, and each value of c has about half the mass.
	if x, low, high := joint.Rank(2, 2), joint.Rank(4, 0), joint.Rank(4, 1); math.Abs(x-0.5) > 0.01 || math.Abs(low-0.25) > 0.01 || !near(high-low, 0.5) {
		t.Errorf("got the ranks %g, %g and %g", x, low, high)
	}
}

func TestChangingAnInputsParameter(t *testing.T) {
	joint := validInputs(t, "a: {dist: lognormal, mean: 5, sd: 0.4, truncate: [1, null]}\nb: {dist: normal, mean: a, sd: 2}\nc: {dist: seed}")
	if got := fmt.Sprint(joint.Parameters(0), joint.Parameters(1), joint.Parameters(2)); got != "[{mean 5} {sd 0.4} {truncate[0] 1}] [{sd 2}] []" {
		t.Errorf("got %s", got)
	}
	changed, err := joint.WithParameter(0, "mean", 7)
	if err != nil {
		t.Fatal(err)
	}
	if a, b, before := changed.Summary(0), changed.Summary(1), joint.Summary(1); math.Abs(a.SD-0.4)+math.Abs(b.Mean-7)+math.Abs(before.Mean-5) > 1e-9 {
		t.Errorf("got %+v and %+v, and before %+v", a, b, before)
	}
	for name, want := range map[string]string{"sd": "input a: sd must be positive, got -1", "rate": "input a has no parameter rate"} {
		if _, err := joint.WithParameter(0, name, -1); fmt.Sprint(err) != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
