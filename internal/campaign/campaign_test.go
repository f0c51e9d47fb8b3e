package campaign

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// loadText loads c.yaml, in a folder that also holds the files, given as name and content.
func loadText(t *testing.T, text string, files ...string) (*Campaign, error) {
	t.Helper()
	t.Chdir(t.TempDir())
	for file := range slices.Chunk(append(files, "study/c.yaml", text), 2) {
		if err := os.MkdirAll(filepath.Dir(file[0]), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(file[0], []byte(file[1]), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return Load("study/c.yaml", nil)
}

// withModel puts the model on line 4.
func withModel(model string) string {
	return "inputs:\n  x: {dist: uniform, min: 1, max: 1.000001}\n  kind: {dist: choice, values: [a, b]}\n" +
		"model: " + model + "\nanalyses: {r: {method: sobol}}\n"
}

func TestBadModelsAreRefusedAtTheirLine(t *testing.T) {
	for model, want := range map[string]string{
		`{outputs: {y: {}}}`:                                                     "command is missing",
		`{outputs: {}}`:                                                          "this has 0",
		`{outputs: {y: x + 1}}`:                                                  "as in {formula: ...}",
		`{outputs: {x: {formula: 1}}}`:                                           "an input has the same name",
		`{outputs: {a b: {formula: x}}}`:                                         "only letters",
		`{outputs: {y: {formula: xx}}}`:                                          `did you mean "x"`,
		`{outputs: {y: {formula: z}, z: {formula: x}}}`:                          "an output above it",
		`{outputs: {y: {formula: kind}}}`:                                        "values are text",
		`{outputs: {y: {formula: "x[0]"}}}`:                                      "not a vector",
		`{outputs: {y: {formula: x +}}}`:                                         "at the end of the formula",
		`{command: sim, outputs: {y: {formula: x}}}`:                             "every output is a formula",
		`{command: sim, outputs: {y: {regex: "("}}}`:                             "output y: ",
		`{command: sim, outputs: {y: {regex: (a), json: a}}}`:                    "only one of",
		`{command: sim, outputs: {y: {file: ../out}}}`:                           "output y: ",
		`{command: "sim {{typo}}", outputs: {y: {}}}`:                            "typo",
		`{command: "sim {{x}}", max_width: 8, outputs: {y: {}}}`:                 "max_width",
		`{command: sim, number_format: "%s", outputs: {y: {}}}`:                  "number_format",
		`{command: sim, timeout: soon, outputs: {y: {}}}`:                        "a positive time",
		`{command: sim, retries: -1, outputs: {y: {}}}`:                          "at least 0",
		`{command: sim, keep: some, outputs: {y: {}}}`:                           "unknown keep",
		`{command: sim, env: [A=1], outputs: {y: {}}}`:                           "env must be",
		`{command: sim, files: [absent], outputs: {y: {}}}`:                      "there is no study/absent",
		`{command: sim, files: [/dev/null], outputs: {y: {}}}`:                   "not a regular file",
		`{command: sim, files: [deck, ../deck], outputs: {y: {}}}`:               "would both be deck",
		`{command: sim, templates: [deck], outputs: {y: {}}}`:                    "study/deck:2:5: ",
		`{command: sim, templates: [deck], outputs: {y: {}}, protocoll: dakota}`: "unknown key",
	} {
		_, err := loadText(t, withModel(model), "study/deck", "title\nE = {{typo}}\n", "deck", "")
		if text := fmt.Sprint(err); !strings.HasPrefix(text, "study/c.yaml:4:") || !strings.Contains(text, want) {
			t.Errorf("%s: got error %v, want %q on line 4", model, err, want)
		}
	}
}

func TestBadFilesAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"":           "is empty",
		"# a remark": "is empty",
		"[1, 2]":     "the file must be keys and values",
		"name: a":    "inputs is missing",
		strings.Replace(withModel("{outputs: {y: {formula: x}}}"), "{r: {method: sobol}}", "{}", 1): "analyses is empty",
		strings.Replace(withModel("{outputs: {y: {formula: x}}}"), "sobol", "sobl", 1):              `did you mean "sobol"`,
		"seed: 1.5\n" + withModel("{outputs: {y: {formula: x}}}"):                                   "whole number",
	} {
		if _, err := loadText(t, text); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q: got error %v, want %q", text, err, want)
		}
	}
}

func TestWarnings(t *testing.T) {
	for model, want := range map[string]string{
		`{command: "sim {{x}} {{kind}}", outputs: {y: {}}}`:                        "",
		`{command: "sim {{x:%.12g}} {{kind}}", outputs: {y: {}}}`:                  "",
		`{command: "sim {{x:%g}} {{kind}}", outputs: {y: {}}}`:                     "loses digits",
		`{command: "sim {{x}} {{kind}}", number_format: "%.3e", outputs: {y: {}}}`: "loses digits",
		`{command: "sim {{x}}", outputs: {y: {}}}`:                                 "study/c.yaml:3:9: input kind: unused",
		`{command: "sim inputs.json", outputs: {y: {}}}`:                           "",
		`{command: sh script, files: [script], outputs: {y: {}}}`:                  "",
		`{outputs: {y: {formula: x}}}`:                                             "input kind: unused",
	} {
		c, err := loadText(t, withModel(model), "study/script", "sim < inputs.json")
		if err != nil {
			t.Fatalf("%s: %v", model, err)
		}
		if got := strings.Join(c.Warnings, "\n"); (got == "") != (want == "") || !strings.Contains(got, want) {
			t.Errorf("%s: got warnings %q, want %q", model, got, want)
		}
	}
}

func TestShippedPathsStayInsideTheRunsFolder(t *testing.T) {
	c, err := loadText(t, withModel(`{command: sim, templates: [sub/deck], files: [., ../common/lib/], outputs: {y: {}}}`),
		"study/sub/deck", "{{x}}", "study/sub/mesh", "", "study/c.campaign/campaign.db", "", "study/c.campaign/keys.json", "", "common/lib/a", "")
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, file := range c.Model.Files {
		got = append(got, fmt.Sprint(file.Path, " ", file.Template))
	}
	if want := []string{"lib/a false", "sub/deck true", "sub/mesh false"}; !slices.Equal(got, want) {
		t.Errorf("shipped %q, want %q", got, want)
	}
}

func TestAFileAsPeopleSaveItGivesTheSameCampaign(t *testing.T) {
	clean := strings.ReplaceAll(withModel("\n  command: |\n    sim {{x}}\n    echo {{kind}}\n  outputs: {y: {}}"), "kind", "débit")
	utf16 := "\xff\xfe"
	for _, letter := range clean {
		utf16 += string([]byte{byte(letter), 0})
	}
	want, err := loadText(t, clean)
	if err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{
		"a byte-order mark and CRLF": "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"),
		"UTF-16":                     utf16,
		"Windows-1252":               strings.ReplaceAll(clean, "é", "\xe9"),
		"decomposed accents":         strings.ReplaceAll(clean, "é", "e\u0301"),
		"JSON": `{"inputs": {"x": {"dist": "uniform", "min": 1, "max": 1.000001}, "débit": {"dist": "choice", "values": ["a", "b"]}},
			"model": {"command": "sim {{x}}\necho {{débit}}", "outputs": {"y": {}}}, "analyses": {"r": {"method": "sobol"}}}`,
	} {
		got, err := loadText(t, text)
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if !reflect.DeepEqual(got.Fingerprint().Inputs, want.Fingerprint().Inputs) || strings.Count(got.Model.Command, "\n") != 1 {
			t.Errorf("%s: got %+v", name, got.Fingerprint())
		}
	}
}

func FuzzRecall(f *testing.F) {
	f.Add([]byte(withModel(`{command: "sim {{x}}", env: {A: 1}, outputs: {y: {json: a}, z: {formula: "y[1] + x"}}}`)))
	f.Fuzz(func(t *testing.T, text []byte) {
		if c, err := Recall(Source{Path: "c.yaml", Text: text}, t.TempDir()); (c == nil) == (err == nil) {
			t.Errorf("got campaign %v and error %v", c, err)
		}
	})
}

func TestALevelCannotSetAConstantThatAnInputReads(t *testing.T) {
	_, err := loadText(t, `
inputs: {cells: {dist: constant, value: 100}, h: {dist: constant, value: 1/cells}, x: {dist: normal, mean: 0, sd: 1}}
model: {outputs: {y: {formula: x + h}}}
analyses: {mean: {method: multilevel, budget: 1000, levels: [{cost: 1, constants: {cells: 10}}, {cost: 9}]}}`)
	if err == nil || !strings.Contains(err.Error(), "input h is a formula of cells") {
		t.Errorf("got %v", err)
	}
}
