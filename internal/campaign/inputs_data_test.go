package campaign

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"alea/internal/law"
)

// x has mean 5 and, dividing by n, sd 2.
const measured = "x,other,flat,few,signed\n2,1,7,1,-1\n4,3,7,2,2\n4,2,7,3,3\n4,5,7,,4\n5,4,7,,5\n5,7,7,,6\n7,6,7,,7\n9,8,7,,8\n"

func loadInput(t *testing.T, input, data string) (*Campaign, error) {
	t.Helper()
	return loadText(t, "inputs:\n  x: {dist: "+input+"}\nmodel: {outputs: {y: {formula: x}}}\nanalyses: {r: {method: sobol}}\n", "study/d.csv", data)
}

func validInput(t *testing.T, input, data string) *law.Joint {
	t.Helper()
	c, err := loadInput(t, input, data)
	if err != nil {
		t.Fatal(err)
	}
	return c.Inputs
}

func TestLawsFromDataAndKnowledge(t *testing.T) {
	const normal = "fit, data: d.csv, family: normal"
	for input, want := range map[string][2]float64{
		normal:                           {5, 2},
		normal + ", truncate: [5, null]": {5 + 2*math.Sqrt(2/math.Pi), 2 * math.Sqrt(1-2/math.Pi)},
		normal + ", by: MLE":             {5, 2},
		normal + ", by: Bayesian, prior: {sd: 2}":                                  {5, 2 * math.Sqrt(9.0/8)},
		normal + ", by: posterior":                                                 {5, 2 * math.Sqrt(9.0/5)}, // Student's, with 7 df
		normal + ", by: posterior, prior: {sd: 2}":                                 {5, 2 * math.Sqrt(9.0/8)},
		normal + ", by: map, prior: {sd: 2, mean: {dist: normal, mean: 0, sd: 1}}": {10.0 / 3, 2},
		"fit, data: d.csv, column: 1, family: Gamma, by: moments":                  {5, 2},
		"fit, data: d.csv, family: beta, min: 0, max: 10, by: moments":             {5, 2},
		"kde, data: d.csv, column: X, bandwidth: 1.5":                              {5, 2.5},
		"maxent, min: 0, max: 10, mean: 3, sd: 4":                                  {3, 4},
		"maxent, min: 1, mean: 3, truncate: [2, null]":                             {4, 2},
	} {
		if got := validInput(t, input, measured).Summary(0); !(math.Abs(got.Mean-want[0])+math.Abs(got.SD-want[1]) < 1e-4) {
			t.Errorf("%s: got %+v, want %v", input, got, want)
		}
	}
	if got := validInput(t, "fit, data: d.csv, family: lognormal, by: posterior, truncate: [0, 1000]", measured).Summary(0); !(got.SD < 10) {
		t.Errorf("a truncated law has moments, but got %+v", got)
	}
}

func TestLawsFromDataKeepTheirBoundsAndTails(t *testing.T) {
	for input, bounds := range map[string][2]float64{
		"kde, data: d.csv":                                {math.Inf(-1), math.Inf(1)},
		"kde, data: d.csv, min: 0":                        {0, math.Inf(1)},
		"fit, data: d.csv, family: gumbel, by: posterior": {math.Inf(-1), math.Inf(1)},
		"maxent, max: 0, mean: -3, sd: 2":                 {math.Inf(-1), 0},
	} {
		joint, point, back := validInput(t, input, measured), []float64{0}, []float64{0}
		for _, u := range []float64{-9, -4, 0.3, 4, 9} {
			joint.FromStandard(point, []float64{u})
			if joint.ToStandard(back, point); !(math.Abs(back[0]-u) < 1e-9 && bounds[0] < point[0] && point[0] < bounds[1]) {
				t.Errorf("%s: %g gives %g, which gives %g", input, u, point[0], back[0])
			}
		}
	}
}

// Stored campaigns hold these texts. The digest is that of the sorted values, printed by %.14e one a line.
func TestDescriptionsFollowTheDataAlone(t *testing.T) {
	const values = "8 values #6cf7bf8b7e42"
	resaved := "\ufeff# a title\r\nnote; X \r\na;9,0\r\nb;2,00\r\nc;4\r\nd;4\r\n\r\ne;4\r\nf;5\r\ng;5\r\nh;7,000000000000001\r\n"
	for input, want := range map[string]string{
		"kde, data: d.csv": "kde(" + values + ")",
		"kde, data: ./d.csv, min: 0, bandwidth: 1/2, truncate: [1, 8]": "kde(" + values + ", min 0, bandwidth 0.5) truncated to [1, 8]",
		"fit, data: d.csv, family: gamma":                              "fit(gamma by likelihood, " + values + ")",
		"fit, data: d.csv, family: normal, by: posterior, prior: {sd: 2, mean: {dist: uniform, min: 0, max: 9}}": "fit(normal by posterior, " + values +
			", mean ~ uniform(min 0, max 9), sd ~ constant(2))",
	} {
		for data, same := range map[string]bool{measured: true, resaved: true, strings.Replace(measured, "9,8", "9.000001,8", 1): false} {
			if got := validInput(t, input, data).Inputs()[0].Description; (got == want) != same {
				t.Errorf("got %s from %q, against %s", got, data, want)
			}
		}
	}
}

func TestDataLeftOutAreToldOf(t *testing.T) {
	c, err := loadInput(t, "kde, data: d.csv", measured+",1,7,,1\ninf,1,7,,1\n")
	if err != nil || !strings.Contains(fmt.Sprint(c.Warnings), `left out: 1, from "inf" at line 11`) {
		t.Errorf("got %v and %+v", err, c)
	}
}

func TestAKernelThatSpillsBelowZeroIsToldOf(t *testing.T) {
	for options, want := range map[string]bool{"bandwidth: 2": true, "bandwidth: 2, min: 0": false, "bandwidth: 0.1": false} {
		c, err := loadInput(t, "kde, data: d.csv, "+options, measured)
		if err != nil || strings.Contains(fmt.Sprint(c.Warnings), "add min: 0") != want {
			t.Errorf("%s: got %v and %+v", options, err, c)
		}
	}
}

func TestBadLawsFromData(t *testing.T) {
	for input, want := range map[string]string{
		"kde":                                                        "data is missing",
		"kde, data: no.csv":                                          "no.csv: no such file",
		"kde, data: d.csv, column: z":                                `no column is named "z"`,
		"kde, data: d.csv, column: 6":                                "they go from 1 to 5",
		"kde, data: d.csv, column: flat":                             `d.csv, column "flat": all 8 values are 7`,
		"kde, data: d.csv, column: few":                              "at least 5 values, and it has 3",
		"kde, data: d.csv, min: 3":                                   "min is 3, but the data go down to 2",
		"kde, data: d.csv, bandwidth: 0":                             "bandwidth must be positive",
		"fit, data: d.csv":                                           "family is missing",
		"fit, data: d.csv, family: gauss":                            `did you mean "normal"?`,
		"fit, data: d.csv, family: gamma, column: signed":            "no gamma law fits: the law has only positive values",
		"fit, data: d.csv, family: gamma, min: 1":                    "only for the bounds of a beta law",
		"fit, data: d.csv, family: normal, prior: {sd: 1}":           "no use for a prior",
		"fit, data: d.csv, family: normal, by: map, prior: {men: 1}": `did you mean "mean"?`,
		"fit, data: d.csv, family: normal, by: map, prior: {sd: -1}": "sd must be positive",
		"fit, data: d.csv, family: normal, by: map, prior: {dist: normal, mean: 0, sd: 1}": "to parameters by name",
		"fit, data: d.csv, family: normal, by: map, prior: {sd: {dist: seed}}":             "must be a number, or a continuous law",
		"maxent, min: 0, sd: 1":                      "maxent needs min and max, or mean with",
		"maxent, min: 0, mean: 1, sdd: 1":            `did you mean "sd"?`,
		"maxent, min: 0, mean: -1":                   "mean must lie strictly between",
		"maxent, min: 0, mean: 1, sd: 2":             "give the other bound too",
		"maxent, min: 0, max: 1, mean: 0.5, sd: 0.5": "sd must be below 0.5",
		"gaussian":   `unknown dist "gaussian"; did you mean "normal"?`,
		"Log-Normal": `did you mean "lognormal"?`,
		"student_t":  `did you mean "student"?`,
	} {
		if _, err := loadInput(t, input, measured); !strings.Contains(fmt.Sprint(err), want) || !strings.Contains(err.Error(), "c.yaml:2:") || strings.Contains(err.Error(), "\n") {
			t.Errorf("%s: got %v, want %s", input, err, want)
		}
	}
}

func TestValuesReachTheModelAsWritten(t *testing.T) {
	for values, want := range map[string][]string{
		`["001", "002"]`: {"001", "002"}, `[007, 8]`: {"007", "8"}, `[2024-01, 2024-02]`: {"2024-01", "2024-02"},
		`["1.10", "1.2"]`: {"1.10", "1.2"}, `["1e3", 5]`: {"1e3", "5"}, `[10-20, 20-30]`: {"10-20", "20-30"}, `["1/2", "3/4"]`: {"1/2", "3/4"},
		`[1/2/2024]`: {"1/2/2024"}, `["1,5"]`: {"1,5"}, `[12345678901234567891]`: {"12345678901234567891"},
		`["0.5", "2"]`: nil, `[0, 0.5, 1e-3, 1/2, 3 - 1, -1]`: nil, `["max(1, 2)", "2*pi"]`: nil,
	} {
		if got := validInputs(t, "x: {dist: choice, values: "+values+"}").Inputs()[0].Labels; !slices.Equal(got, want) {
			t.Errorf("%s: got the texts %q", values, got)
		}
	}
	if got := validInputs(t, `x: {dist: constant, value: "001"}`).Inputs()[0].Labels; !slices.Equal(got, []string{"001"}) {
		t.Errorf("got the texts %q", got)
	}
}
