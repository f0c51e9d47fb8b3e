package template

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"alea/proto/workerv1"
)

func testModel(labels ...string) *workerv1.Model {
	return &workerv1.Model{Inputs: []*workerv1.Input{
		{Name: "x"}, {Name: "débit"}, {Name: "seed", Whole: true}, {Name: "alloy", Labels: append(labels, "steel")},
	}}
}

var testPoint = []float64{0.1, 2.1e11, 2147483647, 0}

func fill(text string, model *workerv1.Model) (string, error) {
	parsed, err := Parse([]byte(text))
	if err != nil {
		return "", err
	}
	bound, err := parsed.Bind(model)
	if err != nil {
		return "", err
	}
	filled, err := bound.Fill(testPoint)
	return string(filled), err
}

func TestFill(t *testing.T) {
	for text, want := range map[string]string{
		"":                                  "",
		"{{x}} {{ débit }} {{seed}}":        "0.1 2.1e+11 2147483647",
		"{{x*3}} {{alloy}} {{pi:%.2f}}":     "0.30000000000000004 steel 3.14",
		"{{x<1 ? 2 : 3}} {{x>1?2:3 : %4d}}": "2    3",
		"\xef\xbb\xbf\xe9\r\n{{x}}\r\x00":   "\xef\xbb\xbf\xe9\r\n0.1\r\x00",
		"{{d\xe9bit}}":                      "2.1e+11",
		`{"a":{"b":{{x}}}}`:                 `{"a":{"b":0.1}}`,
		"R1 {{{x}}} }} {":                   "R1 {0.1} }} {",
		`{{"{{"}}x}} {{ '{{' }}{{x}}`:       "{{x}} {{0.1",
	} {
		if got, err := fill(text, testModel()); err != nil || got != want {
			t.Errorf("%q gives %q, %v; want %q", text, got, err, want)
		}
	}
}

func TestNumberFormatAndWidth(t *testing.T) {
	model := testModel("a label longer than any number")
	model.NumberFormat, model.MaxWidth = "%.3e", 10
	want := "1.000e-01 2147483647 2.147e+09 0.1 a label longer than any number"
	if got, err := fill("{{x}} {{seed}} {{seed+1}} {{x:%g}} {{alloy}}", model); err != nil || got != want {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
	if _, err := fill("{{x:%.9f}}", model); err == nil || !strings.Contains(err.Error(), "11 characters, and max_width is 10") {
		t.Errorf("got %v", err)
	}
}

func TestErrors(t *testing.T) {
	for _, test := range []struct{ text, want, name string }{
		{"a\r\nb\ré {{typo}}", `3:3: unknown input "typo"`, "typo"},
		{"\uFEFF{{x + y}}", `1:1: unknown input "y"`, "y"},
		{"{{x}} {{x\n}}", "1:7: {{ is not closed", ""},
		{"{{}}", "expected a number", ""},
		{"{{1,2},{3,4}}", `write {{"{{"}}`, ""},
		{"{{x:.3f}}", "not a printf format", ""},
		{"{{alloy*2}}", "alloy is text", ""},
		{"{{alloy:%d}}", "alloy is text", ""},
		{"{{x[0]}}", "x is not a vector", ""},
		{"\n{{log(-x)}}", "2:1: {{log(-x)}} is NaN", ""},
		{"\xff\xfea\x00", "UTF-16", ""},
		{"\x00{\x00{\x00x\x00}\x00}", "UTF-16", ""},
	} {
		_, err := fill(test.text, testModel())
		if fault, ok := errors.AsType[*Error](err); !ok || !strings.Contains(err.Error(), test.want) || fault.Name != test.name {
			t.Errorf("%q gives %#v; want %q and the name %q", test.text, err, test.want, test.name)
		}
	}
	for _, format := range []string{"", "%", "%s", "%x", "%*d", "%g %g", "x%g", "%99999f", "%n"} {
		if CheckFormat(format) == nil {
			t.Errorf("the format %q is accepted", format)
		}
	}
}

func TestShortest(t *testing.T) {
	for x, want := range map[float64]string{
		0: "0", 1e9: "1000000000", -3: "-3", 1e10: "1e+10", 12345678901: "12345678901",
		1234567.5: "1234567.5", 0.001: "0.001", 2.2e-8: "2.2e-08", 1.2345678901234567e20: "1.2345678901234567e+20",
	} {
		if got := Shortest(x); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	random := rand.New(rand.NewPCG(1, 1))
	for range 10_000 {
		x := math.Ldexp(random.NormFloat64(), random.IntN(140)-70)
		if back, err := strconv.ParseFloat(Shortest(x), 64); err != nil || back != x {
			t.Fatalf("%v is written %s", x, Shortest(x))
		}
	}
}

// awk hands its formats to the C library.
func TestFormatsAgreeWithC(t *testing.T) {
	var script strings.Builder
	var want []string
	for _, flags := range []string{"", "-14", "+", " ", "014", "#", "+014", "3"} {
		for _, verb := range []string{"e", ".9E", ".0e", "f", ".0f", ".5lf", "g", ".0g", ".3G", ".17g", "d", ".4i"} {
			for _, x := range []float64{0, 1, -42, 100000, 1e6, 1234567, 0.0001, 0.00001234, -2.5, 1.0000005, 0.1} {
				if strings.ContainsAny(verb, "di") && (x != math.Trunc(x) || flags == "#") {
					continue
				}
				write, err := parseFormat("%" + flags + verb)
				if err != nil {
					t.Fatal(err)
				}
				want = append(want, fmt.Sprintf("%s%s [%s]", flags, verb, write(x)))
				fmt.Fprintf(&script, "printf \"%s%s [%%%[1]s%[3]s]\\n\", %[4]v\n", flags, verb, strings.ReplaceAll(verb, "l", ""), x)
			}
		}
	}
	printed, err := exec.Command("awk", "BEGIN {"+script.String()+"}").Output()
	if err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(string(printed), "\n")
	for i, ours := range want {
		if ours != lines[i] {
			t.Errorf("got %s, C has %s", ours, lines[i])
		}
	}
}

func TestIntegerFormatRounds(t *testing.T) {
	if got, err := fill("{{0.29*100:%d}} {{-x:%d}}", testModel()); err != nil || got != "29 0" {
		t.Errorf("got %q, %v", got, err)
	}
}

func bindCommand(t *testing.T, command, label string) (*Bound, error) {
	t.Helper()
	parsed, err := Parse([]byte(command))
	if err != nil {
		t.Fatal(err)
	}
	return parsed.BindCommand(testModel(label))
}

func TestLabelsStayLiteralInCommands(t *testing.T) {
	labels := []string{"", "two  words", `it's "6" \ $HOME`, "`echo no` $(echo no); * ~ # &", `ends\`, "E"}
	for _, command := range []string{
		`printf '[%s]' {{alloy}}`,
		`printf "[%s]" "{{alloy}}"`,
		`printf '[%s]' '{{alloy}}'`,
		`e=; printf %s "[$e{{alloy}}]"`,
		`: "it's" 'a "' \" ${e:-a} $((1+(2))) a#b; printf '[%s]' {{alloy}}`,
		"# it's {{x}}\nprintf '[%s]' {{alloy}}",
		`printf %s "$( (:); printf '[%s]' {{alloy}})"`,
		`printf %s "[$(:){{alloy}}]"`,
		`case a in a) printf '[%s]' {{alloy}};; esac`,
		"cat <<END\n[{{alloy}}]\nEND",
		"cat <<-'END'\n\t[{{alloy}}]\n\tEND",
		": <<END\nit's\nEND\nprintf '[%s]' {{alloy}}",
		"v={{alloy}}; printf %s \"`printf '[%s]' \"$v\"`\"",
	} {
		for _, label := range labels {
			bound, err := bindCommand(t, command, label)
			if err != nil {
				t.Fatalf("%s: %v", command, err)
			}
			filled, _ := bound.Fill(testPoint)
			printed, err := exec.Command("sh", "-c", string(filled)).CombinedOutput()
			if got := strings.TrimSpace(string(printed)); err != nil || got != "["+label+"]" {
				t.Errorf("%s\nprints %s, %v; want [%s]", filled, got, err, label)
			}
		}
	}
}

func TestLabelsThatCannotBeQuoted(t *testing.T) {
	for _, command := range []string{
		"echo `echo {{alloy}}`", "echo ${v:-{{alloy}}}", `echo \{{alloy}}`, "echo ${{alloy}}",
		`echo "$(case a in a) echo {{alloy}};; esac)"`,
	} {
		if _, err := bindCommand(t, command, "a b"); err == nil || !strings.Contains(err.Error(), "cannot be quoted") {
			t.Errorf("%s: got %v", command, err)
		}
		if _, err := bindCommand(t, command, "6061-T6"); err != nil {
			t.Errorf("%s: %v", command, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"a {{x:%+08.3g}}\r\n", `{{"{{"}} {{{alloy}}}`, "cat <<'E' \"$({{alloy}})\"\n{{x}}\nE", "{{x?1:2:%d}}"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		parsed, err := Parse(text)
		if err != nil {
			return
		}
		bound, err := parsed.BindCommand(testModel("it's"))
		if err != nil {
			return
		}
		if filled, _ := bound.Fill(testPoint); !bytes.Contains(text, opening) && !bytes.Equal(filled, text) {
			t.Errorf("%q became %q", text, filled)
		}
	})
}
