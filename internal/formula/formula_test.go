package formula

import (
	"math"
	"strings"
	"testing"

	"alea/internal/run"
)

var (
	testScope = Scope{"x": {}, "in": {Column: 1}, "max": {Column: 2}, "débit": {Column: 3}, "v": {Column: 1, Length: 3}}
	testPoint = []float64{3, 5, 7, 2}
)

func evaluate(text string) (float64, error) {
	parsed, err := Parse(text)
	if err != nil {
		return 0, err
	}
	program, err := parsed.Bind(testScope)
	if err != nil {
		return 0, err
	}
	return program.At(testPoint), nil
}

func TestValues(t *testing.T) {
	for text, want := range map[string]float64{
		"-x^2": -9, "2^-1": 0.5, "2^3^2": 512, "2**3": 8, "(-x)^3": -27, "7/378": 7.0 / 378,
		"1-2-3": -4, "8/4/2": 1, "1 + 2*x": 7, "1. + .5 + 1e-1": 1.6, "- -x": 3,
		"max(max, in) * débit": 14, "min(4, x, 9)": 3, "max(v)": 7, "min(v, x)": 2, "v[1]": 7,
		"x > 2 ? 10 : 20": 10, "x < 2 ? 1 : x < 4 ? 2 : 3": 2, "(x >= 3) + (x != 3)": 1,
		"x < 0 ? log(-x) : 1": 1, "x < 0 && log(-x) > 1": 0, "x > 0 || log(-x) > 1": 1, "x > 0 && in == 5": 1,
		"atan2(1, 1)": math.Pi / 4, "cos(pi)": -1, "sign(-x) + sign(0)": -1, "floor(-0.5) + ceil(0.5)": 0,
		"log10(1000)": 3, "log(exp(2))": 2, "erf(0)": 0,
	} {
		if got, err := evaluate(text); err != nil || !(math.Abs(got-want) < 1e-15*(1+math.Abs(want))) {
			t.Errorf("%s = %v, %v; want %v", text, got, err, want)
		}
	}
}

func TestNaNIsNeverHidden(t *testing.T) {
	for _, text := range []string{"log(-x) > 0", "log(-x) > 0 ? 1 : 2", "max(log(-x), 1)", "sign(log(-x))"} {
		if got, err := evaluate(text); err != nil || !math.IsNaN(got) {
			t.Errorf("%s = %v, %v; want NaN", text, got, err)
		}
	}
}

func TestErrors(t *testing.T) {
	for text, want := range map[string]string{
		"": "at the end", "x +": "at the end", "2 x": `operator at "x"`, "(x": `")"`, "x ? 1": `":"`,
		"ln(x)": `unknown function "ln"`, "sin(1, 2)": "takes 1", "y": `unknown name "y"`, "0,5": `operator at ",5"`,
		"1 < x < 5": "do not chain", "v": "is a vector", "v[3]": "no v[3]", "x[0]": "not a vector", "1e999": "a number",
		strings.Repeat("(", 1000): "nested", strings.Repeat("-", 1000): "nested", strings.Repeat("1+", 60_000): "terms",
	} {
		if _, err := evaluate(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30s: got error %v, want %q", text, err, want)
		}
	}
}

func TestOutputsSeeTheOutputsAboveThemInEveryRow(t *testing.T) {
	layout := run.Layout{{Name: "v", Length: 2}, {Name: "y", Formula: "x + v[1]"}, {Name: "z", Formula: "2*y"}}
	formulas, err := BindOutputs([]string{"x"}, layout)
	if err != nil {
		t.Fatal(err)
	}
	const rows = 2*chunkRows + 7
	inputs, outputs := run.NewMatrix(rows, 1), run.NewMatrix(rows, layout.Width())
	for i := range rows {
		inputs.Row(i)[0], outputs.Row(i)[1] = float64(i), 0.5
	}
	formulas.Fill(inputs, outputs)
	for i := range rows {
		if got, want := outputs.Row(i)[3], float64(2*i+1); got != want {
			t.Fatalf("row %d: z = %v, want %v", i, got, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"-x^2", "max(v, 1) > 2 ? v[0] : sin(pi/débit)", "1e-3**.5&&(", "\xff"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		want, err := evaluate(text)
		if err != nil {
			return
		}
		parsed, _ := Parse(text)
		if got, err := evaluate(parsed.String()); err != nil || math.Float64bits(got) != math.Float64bits(want) {
			t.Errorf("%q gives %v, but %q gives %v, %v", text, want, parsed, got, err)
		}
	})
}
