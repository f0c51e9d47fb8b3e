package campaign

import (
	"maps"
	"strings"
	"testing"
)

const anyServer = "umbridge: {url: 'http://127.0.0.1:4242', name: f}"

func withNumbers(model string) string {
	return "inputs:\n  x: {dist: uniform, min: 0, max: 1}\n  n: {dist: choice, values: [1, 2]}\n  c: {dist: constant, value: 3}\n" +
		"  h: {dist: choice, values: [1, 2.5]}\nmodel: {" + model + "}\nanalyses: {r: {method: sobol}}\n"
}

func loadNumbers(t *testing.T, model string) *Campaign {
	t.Helper()
	c, err := loadText(t, withNumbers(model))
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestBadProtocolsAreRefusedAtTheirLine(t *testing.T) {
	for model, want := range map[string]string{
		`protocol: line, command: a, outputs: {y: {}}`:              `did you mean "lines"`,
		`protocol: lines, outputs: {y: {formula: x}}`:               "command is missing",
		`protocol: lines, command: "a {{x}}", outputs: {y: {}}`:     "only constants",
		`protocol: dakota, command: a, outputs: {y: {file: out}}`:   "declare it as {}",
		`protocol: dakota, command: a, outputs: {y: {formula: x}}`:  "every output is a formula",
		`command: a, start_timeout: 1m, outputs: {y: {}}`:           "only protocol lines",
		anyServer + `, outputs: {y: {}}`:                            "input kind are text",
		anyServer + `, command: a, outputs: {y: {}}`:                "command does not go with umbridge",
		`umbridge: {url: "localhost:1", name: f}, outputs: {y: {}}`: "such as http://",
		`umbridge: {url: "http://localhost"}, outputs: {y: {}}`:     "name is missing",
		`umbridge: "http://localhost", outputs: {y: {}}`:            "umbridge must be keys",
	} {
		if _, err := loadText(t, withModel("{"+model+"}")); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "c.yaml:4:") {
			t.Errorf("%s: got %v, want %q", model, err, want)
		}
	}
}

func TestProtocolsUseEveryInputAndAreFingerprinted(t *testing.T) {
	const outputs = ", outputs: {y: {}, z: {}}"
	plain := loadNumbers(t, "command: a"+outputs).Fingerprint()
	if !maps.Equal(plain.Model, map[string]string{"the command": "a"}) || plain.Read["z"] != "NAME = number" {
		t.Errorf("the fingerprint of a plain command has changed: %v", plain)
	}
	earlier := []Fingerprint{plain}
	for model, byOrder := range map[string]bool{
		"command: a, protocol: dakota": true, "command: a, protocol: dakota-aprepro": true,
		"command: a, protocol: lines": false, "command: 'a {{c}}', protocol: lines": false,
		anyServer: true, strings.Replace(anyServer, "f}", "g}", 1): true, strings.Replace(anyServer, "f}", "f, config: {a: 1}}", 1): true,
	} {
		c := loadNumbers(t, model+outputs)
		if len(c.Warnings) > 0 || c.Model.OnlyFormulas() {
			t.Errorf("%s: warnings %q", model, c.Warnings)
		}
		for _, other := range earlier {
			if len(c.Fingerprint().Since(other).Model) == 0 {
				t.Errorf("%s passes for %v", model, other)
			}
		}
		earlier = append(earlier, c.Fingerprint())
		swapped := loadNumbers(t, model+", timeout: 1m, outputs: {z: {}, y: {}, w: {formula: y}}").Fingerprint().Since(c.Fingerprint()).All()
		if len(swapped) > 0 != byOrder {
			t.Errorf("%s: another order of outputs gives the changes %q", model, swapped)
		}
	}
}

func TestDakotaGetsIntegersAsSuch(t *testing.T) {
	for _, input := range loadNumbers(t, "command: a, protocol: dakota, outputs: {y: {}}").Model.Inputs {
		if input.Whole != (input.Name == "n" || input.Name == "c") {
			t.Errorf("got %v", input)
		}
	}
}

func TestDakotaGetsRealsAsWritten(t *testing.T) {
	for _, law := range []string{"constant, value: 20.0", "constant, value: 2e1", "choice, values: [1, 2.0]"} {
		c, err := loadText(t, strings.Replace(withNumbers("command: a, protocol: dakota, outputs: {y: {}}"), "constant, value: 3", law, 1))
		if err != nil || c.Model.Inputs[2].Whole {
			t.Errorf("%s is taken for an integer, or gives %v", law, err)
		}
	}
}

// Dakota 6.16 fills its work directory so, for link_files = 'templatedir/*'.
func TestDakotasWildcardsPutFilesAtTheTop(t *testing.T) {
	load := func(files string) (*Campaign, error) {
		return loadText(t, withModel("{protocol: dakota, command: a, files: "+files+", outputs: {y: {}}}"),
			"study/templatedir/deck", "", "study/templatedir/mesh/a", "", "study/a.yaml", "", "study/a.txt", "")
	}
	c, err := load("[templatedir/*, '?.yaml']")
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, file := range c.Model.Files {
		got = append(got, file.Path)
	}
	if want := "a.yaml deck mesh/a"; strings.Join(got, " ") != want {
		t.Errorf("shipped %q, want %s", got, want)
	}
	if _, err := load("[templatedir/*.inp]"); err == nil || !strings.Contains(err.Error(), "nothing matches") {
		t.Errorf("got %v", err)
	}
}

func TestUMBridgeConfigKeepsItsTypes(t *testing.T) {
	c := loadNumbers(t, `umbridge: {url: "http://h/", name: f, config: {n: 2, id: "2", l: [1e-3, true, a b], o: {k: null}}}, outputs: {y: {}, z: {formula: "y[1]"}}`)
	if got, want := c.Model.Umbridge.Config, `{"id":"2","l":[1e-3,true,"a b"],"n":2,"o":{"k":null}}`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
