package document

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
)

func parse(t *testing.T, text string) *Node {
	t.Helper()
	root, err := Parse("f.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return root
}

func TestKeysThatYAMLTakesForOtherThingsStayNames(t *testing.T) {
	want := []string{"y", "n", "on", "E", "in", "null", "true", "1e3", "débit"}
	var got []string
	for _, entry := range parse(t, strings.Join(want, ": 1\n")+": 1").Entries() {
		got = append(got, entry.Key())
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestNumbers(t *testing.T) {
	for text, want := range map[string]float64{
		"1e-3": 1e-3, "1.": 1, `"0.5"`: 0.5, "10e3": 1e4, "010": 10, "+2": 2, "-.5": -0.5, "2^10": 1024, "!!float 3": 3,
	} {
		root := parse(t, "a: {x: "+text+"}")
		if got := root.Get("a").Get("x").Number(0); got != want || root.Err() != nil {
			t.Errorf("%s: got %v, %v", text, got, root.Err())
		}
	}
}

func TestDurations(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"90": 90 * time.Second, "0.5": time.Second / 2, "1h30m": 90 * time.Minute, "10 min": 10 * time.Minute, "2d": 48 * time.Hour,
		"1:30:00": 90 * time.Minute, "00:00:05": 5 * time.Second, "2-12:00:00": 60 * time.Hour, "1-00:30": 1470 * time.Minute,
		"1:30": -1, "1:75:00": -1, "0:00:00": -1, "0": -1, "-1s": -1, "soon": -1, "1e300": -1, "nan": -1,
	} {
		root := parse(t, "x: "+text)
		if got := root.Get("x").Duration(-1); got != want || root.Failed() != (want < 0) {
			t.Errorf("%s: got %v, %v", text, got, root.Err())
		}
	}
}

func TestAliasesAndMerges(t *testing.T) {
	root := parse(t, "a: &law {mean: 1, sd: 2}\nb: *law\nc: {<<: *law, sd: 3}")
	got := fmt.Sprint(root.Get("b").Get("sd").Number(0), root.Get("c").Get("mean").Number(0), root.Get("c").Get("sd").Number(0))
	if got != "2 1 3" {
		t.Errorf("got %s", got)
	}
}

func TestTabsInsideTextAreKept(t *testing.T) {
	root := parse(t, "a:\tsim\t-b\t# why\nb: {c:\tx\ty\t, d: z\t}\n")
	got := []string{root.Get("a").Text(""), root.Get("b").Get("c").Text(""), root.Get("b").Get("d").Text("")}
	if want := []string{"sim\t-b", "x\ty", "z"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestJSON(t *testing.T) {
	for _, text := range []string{
		`{"a":{"x":[1,"d\u00e9\/\ud83d\ude00"]}}`,
		"{\n\t\"a\": {\n\t\t\"x\": [\n\t\t\t1,\n\t\t\t\"dé/😀\"\n\t\t]\n\t}\n}\n",
	} {
		items := parse(t, text).Get("a").Get("x").List()
		if len(items) != 2 || items[0].Number(0) != 1 || items[1].Text("") != "dé/😀" {
			t.Errorf("%s was misread", text)
		}
	}
}

func TestSyntaxErrorsHaveAPlaceAndACause(t *testing.T) {
	for text, want := range map[string]string{
		"a: 1\nb: {min: 0,5, max: 1}":       "f.yaml:2:10: min: a comma ends the value inside { }: write 0.5",
		"y: {formula: atan2(a, b)}":         "put quotes around the whole formula",
		"formula: a > 0 ? 1 : 2":            "put quotes",
		"y: {regex: \"a\\s\"}":              "single quotes",
		"a: 1\na: 2":                        `f.yaml:2:1: "a" is given twice`,
		"a: 1\n---\nb: 2":                   "second YAML document",
		"a: 1\nb:\u00a02\nc: 3":             "f.yaml:2:3: invalid YAML",
		"a: *b":                             "no anchor &b",
		"a: &a [*a]":                        "refers to itself",
		"a: " + strings.Repeat("[", 50_000): "nested deeper",
		strings.Repeat("- ", 50_000):        "nested deeper",
		"PK\x03\x04\x00\x00":                "not a text file",
	} {
		root, _ := Parse("f.yaml", []byte(text))
		if err := root.Err(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got error %v, want %q", text, err, want)
		}
	}
}

func TestAliasesCannotFillTheMemory(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds two million values")
	}
	text := "a0: &a0 [1, 1, 1, 1, 1, 1, 1, 1]\n"
	for i := range 12 {
		text += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i+1, strings.Repeat(fmt.Sprintf("*a%d, ", i), 8))
	}
	if _, err := Parse("f.yaml", []byte(text)); err == nil || !strings.Contains(err.Error(), "limit of 2000000 values") {
		t.Errorf("got %v", err)
	}
}

func TestANoBreakSpaceThatHidesAKeyIsNamed(t *testing.T) {
	root := parse(t, "y:\n  formula:\u00a0x")
	if root.Get("y").Keys("formula"); !strings.Contains(fmt.Sprint(root.Err()), "no-break space") {
		t.Error(root.Err())
	}
}

func TestAllProblemsAreReportedInOrder(t *testing.T) {
	root := parse(t, "model:\n  templtes: [a]\nE: {mean: 1, sd: -2}\nF: {mean: x}")
	root.Get("F").About("input F").Require("mean").Positive(1)
	root.Get("F").Require("sd")
	root.Get("E").About("input E").Get("sd").Positive(1)
	root.Get("model").Keys("files", "templates").Require("templates")
	want := `f.yaml:2:3: unknown key "templtes"; did you mean "templates"?
f.yaml:3:18: input E: sd must be positive, got -2
f.yaml:4:4: input F: sd is missing
f.yaml:4:11: input F: mean must be a number, got "x"`
	if got := fmt.Sprint(root.Err()); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestASlipHidesNoOtherProblem(t *testing.T) {
	root := parse(t, "a: {min: 0,5, max: 1,5, sd: -1}\nb: {formula: max(x, y, z)}\nb: 2\nc: x")
	root.Get("a").Keys("min", "max", "sd").Get("sd").Positive(1)
	root.Get("b").Keys("formula")
	root.Get("c").Number(0)
	var places []string
	for line := range strings.Lines(fmt.Sprint(root.Err())) {
		places = append(places, strings.Fields(line)[0])
	}
	if want := "f.yaml:1:10: f.yaml:1:20: f.yaml:1:29: f.yaml:2:14: f.yaml:3:1: f.yaml:4:4:"; strings.Join(places, " ") != want {
		t.Errorf("got\n%v\nwant the places %s", root.Err(), want)
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"a: &x {b: [1, 2]}\nc: {<<: *x}", "? a\n: |\n  b", `{"a": !!str 1}`} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if _, err := Parse("f.yaml", data); err != nil && !strings.HasPrefix(err.Error(), "f.yaml:") {
			t.Errorf("an error without a place: %v", err)
		}
	})
}
