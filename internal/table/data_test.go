package table

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func readColumn(content, name string, options Options) ([]float64, error) {
	t, err := Read([]byte(content), options)
	if err != nil {
		return nil, err
	}
	column, err := t.Find(name)
	if err != nil {
		return nil, err
	}
	numbers, err := t.Numbers(column)
	return numbers.Values, err
}

// In each, as in forms, the column y holds 1.5, -2 and 3000.
var dataForms = map[string]string{
	"R":                  "\"y\" \"t\"\n\"1\" 1.5 0\n\"2\" -2 1\n\"3\" 3000 2\n",
	"openturns":          "\"X0\";\"y\"\n1.0000000000000000e+00;1.5000000000000000e+00\n2e+00;-2e+00\n3e+00;3e+03\n",
	"numpy":              "# x,y\n1.0e+00 1.5e+00\n2.0e+00 -2.0e+00\n3.0e+00 3.0e+03\n",
	"numpy, commas":      "# x y\n1.0e+00,1.5e+00\n2.0e+00,-2.0e+00\n3.0e+00,3.0e+03\n",
	"dakota, labels":     "%eval_id interface   steel    y \n1  NO_ID  S235  1.5 \n2  NO_ID  S355  -2 \n3  NO_ID  S235  3000 \n",
	"settings above":     "Operator,Ann,\nTemperature,20,\n,,\nid,t,y\na,0,1.5\nb,1,-2\nc,2,3000\n",
	"number in a title":  "Series,7\nt,y\n0,1.5\n1,-2\n2,3000\n",
	"title, one column":  "Tensile tests 2024\ny\n1.5\n-2\n3000\n",
	"units":              "t,y\ns,kN/m2\n0,1.5\n1,-2\n2,3000\n",
	"units, one column":  "y\nMPa\n1.5\n-2\n3000\n",
	"groups":             "Inputs,,Outputs\nt,u,y\n0,0,1.5\n1,0,-2\n2,0,3000\n",
	"numbers as names":   "y,100,200\n1.5,0,0\n-2,0,0\n3000,0,0\n",
	"remarks below":      "t,y\n0,1.5\n1,-2\n2,3000\nMeasured in hall 3,\n,\nSource: laboratory,\n",
	"remark, labels":     "id,y\na,1.5\nb,-2\nc,3000\n\nSource: laboratory\n",
	"joined files":       "\uFEFFt,y\n0,1.5\n\uFEFFt,y\n1,-2\nt,y\n2,3000\n",
	"code fence":         "```csv\nt,y\n0,1.5\n1,-2\n2,3000\n```\n",
	"breaks in cells":    "\"note\r\n(free)\",y\r\n\"a\r\n\r\n# b, 7\",1.5\r\n5\" pipe,-2\r\n,3000\r\n",
	"quote in a comment": "# from,\"the lab\nt,y\n0,1.5\n1,-2\n2,3000\n# end\"\n",
	"rows commented out": "t,y\n#9,9\n0,1.5\n1,-2\n#9,9\n2,3000\n",
	"labels like sums":   "load,y\nmean,1.5\nlow,-2\nmean,3000\n",
	"only such labels":   "load,y\nmin,1.5\nmean,-2\nmax,3000\n",
	"mixed labels":       "mesh,y\nauto,1.5\n1,-2\n2,3000\n",
	"numbers in notes":   "y,note\n1.5,at 10.25 11.25 12.25 13.25\n-2,at 10.25 11.25 12.25 13.25\n3000,at 10.25 11.25 12.25 13.25\n",
	"decimal commas":     "y\n1,5\n-2\n3000\n",
}

func TestDataForms(t *testing.T) {
	for _, all := range []map[string]string{forms, dataForms} {
		for name, text := range all {
			if name == "scalar below" || name == "pages" { // in data, words laid out as a row are one
				continue
			}
			if got, err := readColumn(text, "y", Options{}); err != nil || !slices.Equal(got, []float64{1.5, -2, 3000}) {
				t.Errorf("%s: %v, %v", name, got, err)
			}
		}
	}
}

func TestNamesInOtherCodePages(t *testing.T) {
	for name, header := range map[string]string{"siła": "si\xb3a", "сила": "\xf1\xe8\xeb\xe0", "débit": "d\xe9bit", "durée": "durée\n# \xe9"} {
		if got, err := readColumn(header+"\n4\n", name, Options{}); err != nil || !slices.Equal(got, []float64{4}) {
			t.Errorf("%s: %v, %v", name, got, err)
		}
	}
}

func TestDecimalOption(t *testing.T) {
	for _, test := range []struct {
		text    string
		decimal Decimal
		want    []float64
	}{
		{"x\ty\n0\t1,234\n", Comma, []float64{1.234}},
		{"x\ty\n0\t1,234\n", Point, []float64{1234}},
		{"x,y\n0,\"-1,234,567.5\"\n1,1'000\n", Point, []float64{-1234567.5, 1000}},
		{"x;y\n0;1.234,5\n1;1\u00a0000\n2;1.234\n", Comma, []float64{1234.5, 1000, 1234}},
		{"y\n1.234,5\n2,5\n", Comma, []float64{1234.5, 2.5}},
		{"x, y\n1,5\n", Point, []float64{5}},
		{"x;y\n0;1.5\n", Comma, nil},
		{"x;y\n0;12,34\n", Point, nil},
		{"x;y\n0;0.123\n", Comma, nil},
	} {
		if got, err := readColumn(test.text, "y", Options{Decimal: test.decimal}); !slices.Equal(got, test.want) {
			t.Errorf("%q with %q: %v, %v; want %v", test.text, test.decimal, got, err, test.want)
		}
	}
}

func TestNoDataIsMisreadInSilence(t *testing.T) {
	for text, want := range map[string]string{
		" \n":                            "the file is empty",
		"x,y\n":                          "no rows",
		"x,y\n#1,2\n#2,3\n":              "is a comment",
		"x,y\na,1\n#2,3\n":               `line 3: "#2,3" may be a comment or a row`,
		"x,y\na,\nb,1\n":                 `line 2 (row 1), column "y": the cell is empty`,
		"x,y\na,1\n\nb,\n":               `line 4 (row 2), column "y": the cell is empty`,
		"x,y\na,1\nb\n":                  "line 3: the row \"b\" has 1 cells",
		"x y\na 1\nb failed\n":           `line 3 (row 2), column "y": "failed"`,
		"x y\n0 1\nerr err\n":            "line 3 (row 2)",
		"x,y\nerr,err\n0,1\n":            "line 2 (row 1)",
		"x,y\n0,1\n\nerr,err\n":          "line 4 (row 2)",
		"y\n<0.5\n1\n2\n":                "line 2 (row 1)",
		"y\n(0.5)\n1\n2\n":               "line 2 (row 1)",
		"y\n1\n\nbroken\n2\n":            "line 4 (row 2)",
		"y\nbroken\n1\n2\n":              `the header has "broken" (line 2)`,
		"x,y\na,1\nb,2\nMean,1.5\nSD,1":  `line 4: the row "Mean" seems to sum up`,
		"x,y\n0,1\n1,2\nTotal,3\n2,4":    `line 4: the row "Total"`,
		"x,y\na,1\nSubtotal A,1\nb,2":    `line 3: the row "Subtotal A"`,
		"x,y\n0,1\n\nx,z\n0,2\n":         `line 4 (row 2), column "y": "z"`,
		"x,y,z\n0,1,\"\n1,2,\"\n2,3,a\n": "line 2: a quote is not closed",
		"x,y\n\"a\nb\",1\nc,\n":          "line 4 (row 2)",
		"31,5\n28,25\n":                  "two numbers, or one with a decimal comma",
		"y, MPa\n31,5\n28,25\n":          "two numbers, or one with a decimal comma",
		"x\ty\n0\t12\n1\t1,234\n":        `line 3 (row 2), column "y": the comma of "1,234" may mark`,
		"x;y\n0;1.234,5\n":               "marks of thousands; set the option decimal",
		"0,1,2\n0.5,0.25,7\n":            "may be a header or a row",
		"x,y,y\n0,1,2\n":                 "rename one",
		"\xd0\xcf\x11\xe0\xa1\xb1":       "old xls",
		"PK\x03\x04":                     "not a readable xlsx",
	} {
		if got, err := readColumn(text, "y", Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, %v; want %q", text, got, err, want)
		}
	}
}

// describe gives the names, and each row's place and cells.
func describe(t *Table) string {
	parts := []string{strings.Join(t.Names(), "|")}
	for row := range t.Len() {
		parts = append(parts, t.Place(row)+":")
	}
	for column := range t.Width() {
		texts, _ := t.Texts(column)
		for row, text := range texts {
			parts[row+1] += " " + text
		}
	}
	return strings.Join(parts, "; ")
}

func TestRowsOfWordsAreKept(t *testing.T) {
	for text, want := range map[string]string{
		"a,b\nx,u\n\ny,v\n":                 "a|b; line 2: x u; line 4: y v",
		"steel\nhigh yield\nmild\n":         "steel; line 2: high yield; line 3: mild",
		"a,y\nu,\nv,NA\nw,1\nx,\n":          "a|y; line 2: u ; line 3: v NA; line 4: w 1; line 5: x ",
		"x,y\nNA,1\n2,3\n4,5\nNA,NA\n":      "x|y; line 2: NA 1; line 3: 2 3; line 4: 4 5; line 5: NA NA",
		"Na\n1\n":                           "Na; line 2: 1",
		",0,1\n0,0.5,7\n":                   "|0|1; line 2: 0 0.5 7",
		"1 2\n3 4\n":                        "; line 1: 1 2; line 2: 3 4",
		"'=a,b\n'-x,1\n''y,2\n'z,3\n":       "=a|b; line 2: -x 1; line 3: 'y 2; line 4: 'z 3",
		"a,b\n\"say \"\"x\"\",\ny\",1\nz,2": "a|b; line 2: say \"x\",\ny 1; line 4: z 2",
	} {
		table, err := Read([]byte(text), Options{})
		if err != nil {
			t.Errorf("%q: %v", text, err)
		} else if got := describe(table); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestOptional(t *testing.T) {
	gaps := []string{"", "NaN", "-inf", "NA", "n/a", "#N/A", "#DIV/0!", "null", "-", "*****", "-nan(ind)", "failed"}
	table, err := Read([]byte("x,y,z\n0,"+strings.Join(gaps, ",1\n0,")+",1\n0,7,1mm\n"), Options{})
	if err != nil {
		t.Fatal(err)
	}
	got, err := table.Optional(1)
	if want := "[" + strings.Repeat("NaN ", len(gaps)) + "7]"; err != nil || fmt.Sprint(got.Values) != want {
		t.Errorf("got %v, %v; want %s", got.Values, err, want)
	}
	if _, err := table.Optional(2); err == nil {
		t.Error("1mm was taken for a gap")
	}
}

func TestOpenNamesTheFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "runs.csv")
	if err := os.WriteFile(path, []byte("x,y\n1,2\n3,4\n5\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := Open(path, Options{}); err == nil || !strings.HasPrefix(err.Error(), path+": line 4") {
		t.Errorf("got %v", err)
	}
}

// Any mixture of habits gives the numbers that were written, gaps and labels among them.
func TestRandomHabitsReadBack(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	pick := func(options ...string) string { return options[random.IntN(len(options))] }
	for range 1000 {
		separator, end, quote := pick(",", ";", "\t", ", ", "  "), pick("\n", "\r\n", "\r"), pick("", `"`)
		point, gap := ".", pick("NA", "nan", "#N/A")
		if separator[0] != ',' {
			point = pick(".", ",")
		}
		if separator[0] != ' ' {
			gap = pick(gap, "")
		}
		width := 2 + random.IntN(4)
		labels := random.IntN(width)
		join := func(cell func(column int) string) string {
			cells := make([]string, width)
			for j := range cells {
				cells[j] = quote + cell(j) + quote
			}
			return strings.Join(cells, separator) + end
		}
		text := pick("", "Tests of 3 May"+end+end, "# rig 2, run 5"+end) + join(func(j int) string { return fmt.Sprint(pick("x", "X"), j) })
		want := make([][]float64, width)
		for range 1 + random.IntN(8) {
			text += join(func(j int) string {
				x := math.Ldexp(random.NormFloat64(), random.IntN(40)-20)
				switch {
				case j == labels:
					return pick("steel", "S355", "béton")
				case random.IntN(5) == 0:
					want[j] = append(want[j], math.NaN())
					return gap
				}
				want[j] = append(want[j], x)
				return strings.NewReplacer(".", point, "e", pick("e", "E", "D")).Replace(strconv.FormatFloat(x, pick("e", "g")[0], -1, 64))
			}) + pick("", "", "", end, "# checked"+end)
		}
		if !slices.ContainsFunc(slices.Concat(want...), func(x float64) bool { return !math.IsNaN(x) }) {
			continue
		}
		table, err := Read([]byte(pick(text, "\uFEFF"+text, utf16(text))), Options{})
		if err != nil {
			t.Errorf("%q: %v", text, err)
			continue
		}
		for j := range width {
			column, err := table.Find(fmt.Sprint("x", j))
			if got, _ := table.Optional(column); err != nil || j != labels && fmt.Sprint(got.Values) != fmt.Sprint(want[j]) {
				t.Errorf("%q, column %d: %v, %v", text, j, got.Values, err)
				break
			}
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, all := range []map[string]string{forms, dataForms} {
		for _, text := range all {
			f.Add([]byte(text), uint8(0))
		}
	}
	f.Fuzz(func(t *testing.T, content []byte, decimal uint8) {
		if table, err := Read(content, Options{Decimal: []Decimal{0, Point, Comma}[decimal%3]}); err == nil {
			checkWhole(t, table)
		}
	})
}

// checkWhole checks that every way to read a column gives a value for each row.
func checkWhole(t *testing.T, table *Table) {
	for column := range table.Width() {
		if texts, err := table.Texts(column); err != nil || len(texts) != table.Len() {
			t.Fatalf("%d texts for %d rows: %v", len(texts), table.Len(), err)
		}
		optional, _ := table.Optional(column)
		numbers, err := table.Numbers(column)
		if err == nil && (numbers.Rows != table.Len() || !slices.Equal(numbers.Values, optional.Values)) {
			t.Fatalf("numbers %v, but with gaps allowed %v", numbers.Values, optional.Values)
		}
	}
}

// Dakota 6.16 wrote these, as annotated, and as custom_annotated with a header and
// with or without interface_id. It recovered the second run's failure as NaN.
func TestFilesThatDakotaWrote(t *testing.T) {
	for _, file := range []string{"dakota_annotated.dat", "dakota_header.dat", "dakota_interface.dat"} {
		table, err := Open(filepath.Join("testdata", file), Options{})
		if err != nil {
			t.Fatal(err)
		}
		x := table.Width() - 6
		if got, want := fmt.Sprint(table.Names()[x:]), "[x kind D y temp_1 temp_2]"; got != want {
			t.Errorf("%s: got %s, want %s", file, got, want)
		}
		if got, err := table.Texts(x + 1); fmt.Sprint(got) != "[S235 S355 none]" {
			t.Errorf("%s: got %q, %v", file, got, err)
		}
		if got, err := table.Optional(x, x+3, x+5); fmt.Sprint(got.Values) != "[0.25 1 8 0.5 NaN NaN 0.75 3 8]" {
			t.Errorf("%s: got %v, %v", file, got.Values, err)
		}
	}
}
