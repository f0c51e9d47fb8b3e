package simulator

import (
	"context"
	"encoding/json"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"alea/proto/workerv1"
)

// declare makes the output y from "", "regex R", "json K" or "column C".
func declare(how string) *workerv1.Output {
	output := &workerv1.Output{Name: "y"}
	switch kind, argument, _ := strings.Cut(how, " "); kind {
	case "regex":
		output.Source = &workerv1.Output_Regex{Regex: argument}
	case "json":
		output.Source = &workerv1.Output_Json{Json: argument}
	case "column":
		output.Source = &workerv1.Output_Column{Column: argument}
	case "formula":
		output.Source = &workerv1.Output_Formula{Formula: argument}
	}
	return output
}

func readText(how, text string) (reading, error) {
	read, err := newReader(declare(how))
	if err != nil {
		return reading{}, err
	}
	return read(context.Background(), io.NewSectionReader(strings.NewReader(text), 0, int64(len(text))))
}

func TestScalars(t *testing.T) {
	for _, test := range []struct {
		how, text string
		want      float64
	}{
		{"", "y = 1\n  y=1.5D+03\r\nmy = 2\nmax y = 3\ny2 = 4\ny == 5\n", 1500},
		{"", "\uFEFFy = 3.14-114", 3.14e-114},
		{"", "\xff\xfey\x00=\x007\x00\r\x00\n\x00", 7},
		{"", "y = 1\n\x1b[1;32my = 2\x1b[0m\n", 2},
		{"", "50%\ry = 1.5 mm\n\xe9\x00", 1.5},
		{`regex y\s*=\s*(\S+)`, "y = 1\ny = 1.5E+03, z = 2", 1500},
		{`regex ^y (.*)$`, "y  -.31415\r\nxy 2\r\n", -0.31415},
		{`regex y=([\d.]+)`, "y=1.5E+03", 1500},
		{`regex y=([-+\d.eE]+)`, "y=1.5D+03", 1500},
		{`regex y=(\d+)`, "y=12.5", 12.5},
		{`regex after (\d+)\.$`, "after 12.", 12},
		{`regex y=([\d.]+)mm`, "y=1.5mm", 1.5},
		{`regex ^(\d+),`, "1,5", 1},
		{`regex ^\d+,(\d+)`, "1,5", 5},
		{`regex ^([^,]+)`, "1.5,2.5", 1.5},
		{`regex step-(\d+)`, "step-3", 3},
		{`regex Total\.+(\S+)`, "Total.....5.25", 5.25},
		{`regex (.{10})$`, " 1.234E+00-5.678E-01", -0.5678},
		{`regex a=(\S+)|b=(\S+)`, "a=1 b=2", 2},
		{`regex (?i)stress (\d+(\.\d+)?)`, "STRESS 2.5", 2.5},
		{`regex tip\n.*\n\s*(\S+)`, "tip\r\n--\r\n 4\r\n", 4},
		{"json y", `{"y": 1.5, "z": NaN}`, 1.5},
		{"json y", "[INFO] go {x} [\nresult: {\"y\": 1}\n{\"y\": 2}\n{\"log\": {\"y\": 3}}\ndone }", 2},
		{"json a.b", "\uFEFF{\r\n \"a\": {\"b\": -.5D1, \"s\": \"}\\\"\"}}", -5},
		{"json a.b.c", `{"a": {"x": 0}, "a.b": {"c": 4}}`, 4},
		{"json a.1.b", `{"a": [{"b": 1}, {"b": 2}]}`, 2},
		{"json a[1][0]", `{"a": [[1], [2]]}`, 2},
		{"json 1", "[3, 4]\n[1] done\n", 4},
		{"json débit", `{"d\u00e9bit": 6}`, 6},
	} {
		if got, err := readText(test.how, test.text); err != nil || got.vector || got.values[0] != test.want {
			t.Errorf("%s in %q: %v, %v; want %v", test.how, test.text, got, err, test.want)
		}
	}
}

func TestVectors(t *testing.T) {
	for how, text := range map[string]string{"json y": `{"y": [2.5]}`, "column y": "t,y\n0,2.5\n"} {
		if got, err := readText(how, text); err != nil || !got.vector || !slices.Equal(got.values, []float64{2.5}) {
			t.Errorf("%s: %v, %v", how, got, err)
		}
	}
}

func TestUnreadableOutputs(t *testing.T) {
	for _, test := range []struct{ how, text, want string }{
		{"", "y = 1\ny = ********\n", `"********" is not a number`},
		{"", "y = 1\ny =\n2\n", `"" is not a number`},
		{"", "y = 1,5", `"1,5" is not a number`},
		{"", "y = 1.5mm", `"1.5mm" is not a number`},
		{"", "y = -nan", "not a finite number"},
		{`regex y=(\S+)`, "y=1.5mm", `"1.5mm"`},
		{`regex y=([\d.]+)`, "y=1,5", `"1,5"`},
		{`regex ([\d.]+)`, "1.5E+03", `only "03" of the number "1.5E+03"`},
		{`regex y.*?([\d.]+)`, "y = -1.5", `only "1.5" of the number "-1.5"`},
		{`regex y=([\d.]+).*`, "y=1.5E+03", `only "1.5"`},
		{`regex y=(\d+)?`, "y=1 y=", `"" is not a number`},
		{`regex z=(\S+)`, "y=1", `nothing matches the regex 'z=(\S+)'`},
		{"json y", `{"y": NaN}`, `"NaN" is not a finite number`},
		{"json y", `{"y": [1, -Infinity]}`, `item 1: "-Infinity" is not a finite`},
		{"json y", `{"y": null}`, `"null" is not a number`},
		{"json y", `{"y": "1"}`, "string"},
		{"json y", `{"y": []}`, "empty"},
		{"json y", `{"y": [[1]]}`, "a list"},
		{"json y", `{"y": {"a": 1}}`, "an object, which has a"},
		{"json y", `{"a": {"y": 1}, "b": 2}`, "no key y; it has a.y, b"},
		{"json y", "{\"y\": 1}\n{\"y\": 2", "cut short on line 2"},
		{"json y", `{"y": 1,5}`, "broken"},
		{"json y", "{\"a\": 1 2,\n \"b\": {\"y\": 1}}", "broken"},
		{"json y", "{'y': 1}", "double quotes"},
		{"json y", `{"y": [` + strings.Repeat("0,", MaxVectorLength) + "0]}", "at most 1000000"},
	} {
		if got, err := readText(test.how, test.text); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%s in %.80q: %.9v, %v; want %q", test.how, test.text, got, err, test.want)
		}
	}
}

func TestCheckOutput(t *testing.T) {
	for how, want := range map[string]string{
		`regex y=\S+`: "needs a group", `regex (?<=y)(\S+)`: "look-around", `regex (a`: "missing closing )",
		"json ": "must name a key", "column 0": "from 1", "formula 1+": "expected",
	} {
		if err := CheckOutput(declare(how)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v; want %q", how, err, want)
		}
	}
	for file, sound := range map[string]bool{"a/b.dat": true, "./a": true, "../a": false, "/a": false, ".": false} {
		if err := CheckOutput(&workerv1.Output{Name: "y", File: file}); (err == nil) != sound {
			t.Errorf("file %s: %v", file, err)
		}
	}
}

func TestMatchAtTheEdgeOfAWindow(t *testing.T) {
	padding := strings.Repeat("-", 2*lineWindow)
	for _, edge := range []int{lineWindow, lineWindow - margin, lineWindow - lineOverlap, lineWindow - lineOverlap + margin} {
		for shift := -24; shift < 4; shift++ {
			text := "y = 1\n" + padding + "\ny = 12345\nmy = 2\n" + padding[:edge+shift]
			if got, err := readText("", text); err != nil || got.values[0] != 12345 {
				t.Fatalf("edge %d%+d: %v, %v", edge, shift, got, err)
			}
		}
	}
}

func TestPatternsOverLongTexts(t *testing.T) {
	text := "1\nbegin\ny=2\n" + strings.Repeat("some line\n", lineWindow/5) + "y=3\n"
	for pattern, want := range map[string]float64{`\A(\S+)`: 1, `(?s)begin.*y=(\S+)`: 3, `begin\n(?:.*\n)*?y=(\S+)`: 2, `=(\S+)\s*\z`: 3} {
		if got, err := readText("regex "+pattern, text); err != nil || got.values[0] != want {
			t.Errorf("%s: %v, %v; want %v", pattern, got, err, want)
		}
	}
}

func FuzzReaders(f *testing.F) {
	f.Add("", "y = 1.5D+03\r\n")
	f.Add(`regex (?i)y=([\d.]+)|(x)`, "Y=-1.5e3")
	f.Add("json a.b[0]", "log {\n{\"a\": {\"b\": [1, NaN]}}")
	f.Fuzz(func(t *testing.T, how, text string) {
		got, err := readText(how, text)
		if err == nil && (len(got.values) == 0 || math.IsNaN(got.values[0]) || math.IsInf(got.values[0], 0)) {
			t.Errorf("%s in %q gives %v", how, text, got)
		}
	})
}

func FuzzJSONAgreesWithTheStandardLibrary(f *testing.F) {
	f.Add(`{"a": "\"}", "y": 1, "b": [{"y": 3}], "\u0079": -2e3}`)
	f.Fuzz(func(t *testing.T, text string) {
		var document map[string]any
		if json.Unmarshal([]byte(text), &document) != nil || strings.Count(text, "[")+strings.Count(text, "{") >= maxJSONDepth {
			return
		}
		want, isNumber := document["y"].(float64)
		got, err := readText("json y", text)
		if isNumber != (err == nil && !got.vector) || isNumber && got.values[0] != want {
			t.Errorf("%s gives %v, %v; want %v", text, got, err, document["y"])
		}
	})
}
