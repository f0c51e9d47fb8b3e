package table

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func utf16(text string) string {
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	return wide
}

// In each, the second column is y and holds 1.5, -2 and 3000.
var forms = map[string]string{
	"csv":                 "t,y\n0,1.5\n1,-2\n2,3e3\n",
	"no last line end":    "t,y\n0,1.5\n1,-2\n2,3e3",
	"spaces and case":     " T , Y \n0 , 1.5\n1, -2\n2, 3000\n",
	"quotes":              "\"t, s\",\"y\"\n\"a \"\"b\"\", c\",\"1.5\"\nd,-2\ne,3000\n",
	"quoted commas":       "t,y\n0,\"1,5\"\n1,-2\n2,3000\n",
	"trailing commas":     "t,y\n0,1.5,\n1,-2,\n2,3000,\n",
	"spreadsheet":         "\uFEFFBeam 7,,\r\n,,\r\nt,y,note\r\n0,1.5,\r\n,,\r\n1,-2,odd\r\n2,3000,\r\n",
	"empty last column":   "t,y,z\n0,1.5,\n1,-2,\n2,3000,\n",
	"faults elsewhere":    "t,y,z\n0,1.5,n/a\n,-2,NaN\n#N/A,3000,1\n",
	"semicolons":          "sep=;\nt;y\n0,5;1,5\n1,5;-2\n2,5;3,0E+03\n",
	"tabs":                "time step\ty\tz\n0\t1,5\t\n\t-2\t1\n2\t3000\t1\n",
	"aligned by tabs":     "t\ty\n0\t\t1.5\n1\t\t-2\n2\t\t3000\n",
	"utf-16":              utf16("t\ty\r\n0\t1.5\r\n1\t-2\r\n2\t3000\r\n"),
	"latin-1, old mac":    "dur\xe9e,y\r0,1.5\r1,-2\r2,3000\r",
	"fortran":             " RESULTS OF RUN 5\n\n   t    y\n  [s]  [mm]\n ---- ----\n  0. .15D+01\n  1. -2.\n  2. 0.3E+04\n ====\n cpu time 0.1 s\n",
	"blanks and commas":   "t y\n0,5 1,5\n1,5 -2\n2,5 3000\n",
	"header in a comment": "# made by a script\n# t y\n0 1.5 # first\n! skipped 1\n1 -2\n2 3000\n",
	"dakota":              "%eval_id y interface\n1 1.5 NO_ID\n2 -2 NO_ID\n3 3000 NO_ID\n",
	"names with spaces":   "Time (s)   y\n0 1.5\n1 -2\n2 3000\n",
	"pages":               "Page 1 of 2\nIndex   y\n--------\n0\t1.5\t\n1\t-2\t\n\f\nPage 2 of 2\nIndex   y\n--------\n2\t3000\t\nall done\n",
	"scalar below":        "t y z\n0 1.5 1\n1 -2 1\n2 3000 1\npeak = 3000\n",
	"labelled rows":       "node y\ntip 1.5\nmid -2\nroot 3000\n",
	"bars":                "t | y\n--+-----\n0 | 1.5\n1 | -2\n2 | 3000\n",
}

func TestForms(t *testing.T) {
	for name, text := range forms {
		for _, column := range []string{"y", "2"} {
			if got, err := Column([]byte(text), column); err != nil || !slices.Equal(got, []float64{1.5, -2, 3000}) {
				t.Errorf("%s, column %s: %v, %v", name, column, got, err)
			}
		}
	}
}

func TestColumn(t *testing.T) {
	for _, test := range []struct {
		text, column string
		want         []float64
	}{
		{"1\n2\n", "1", []float64{1, 2}},
		{"7", "1", []float64{7}},
		{"1,5\n2,5\n", "2", []float64{5, 5}},
		{"y\n1,5\n2,5\n", "y", []float64{1.5, 2.5}},
		{"y\n1\n2\n3,5\n", "y", []float64{1, 2, 3.5}},
		{"peak force\n1\n2\n", "Peak Force", []float64{1, 2}},
		{"de\u0301bit\n1\n", "débit", []float64{1}},
		{"y,Y\n1,2\n", "Y", []float64{2}},
		{"x;y\n1;1,234\n", "y", []float64{1.234}},
		{",y\n0,4\n1,5\n", "y", []float64{4, 5}},
		{"| t | y |\n|---|---|\n| 0 | 4 |\n", "y", []float64{4}},
		{"\n displacements for set TIP and time  0.1E+01\n\n  17  1E-3  2E-3  0.\n", "3", []float64{0.002}},
		{strings.Repeat("iteration 12 residual 0.123456\n", 5000) + "t,y\n0,4\n1,5\nfinished\n", "y", []float64{4, 5}},
	} {
		if got, err := Column([]byte(test.text), test.column); err != nil || !slices.Equal(got, test.want) {
			t.Errorf("%.80q: %v, %v; want %v", test.text, got, err, test.want)
		}
	}
}

func TestNothingIsMisreadInSilence(t *testing.T) {
	for _, test := range []struct{ text, column, want string }{
		{"", "1", "no table"},
		{"t,y\n", "y", "no table"},
		{"a\x00\x00\x00\x01", "1", "not a text file"},
		{"t,y\n0,1\n1,\n2,3\n", "y", `line 3 (row 2), column "y": the cell is empty`},
		{"t\ty\tz\n0\t\t1\n1\t2\t3\n", "y", "line 2 (row 1)"},
		{"y\n1\n\"\"\n2\n", "y", "line 3"},
		{"t y\n0 ****\n1 2\n2 3\n", "y", `line 2 (row 1), column "y": "****" is not a number`},
		{"y\n********\n1\n", "y", "line 2"},
		{"y\nNaN\n1\n", "1", "not a finite number"},
		{"y\n1\n#DIV/0!\n2\n", "y", "line 3"},
		{"y\n1\n2\nerror\n", "y", "line 4"},
		{"y\n1\n2\n\n3mm\n", "y", "line 5"},
		{"y\n1mm\n2\n3\n", "1", "line 2"},
		{"t y\n0 1\n1 2\n2s 3mm\n", "y", "line 4"},
		{"t,y\n0,1\nerr,err\n", "y", "line 3"},
		{"t,y\n0,1\n1,2\nTotal,3\n", "y", `line 4, column "t": "Total"`},
		{"t y z\n0 1\n1 2 3\n2 3 4\n", "2", "line 2: the row \"0 1\" has 2 cells, not 3"},
		{"t,y,z\n0,1,2\n1,2,3\n2,3", "y", "line 4"},
		{"t y z\n0 1 2\n1 2 3\n2 1.5E+00-2.5E+00\n", "y", "line 4"},
		{"t,y\n0,1,5\n1,2,5\n", "2", "the header has 2 names, and the rows have 3"},
		{"t y\n0 1\nnew step begins\n1 2\n", "y", "line 3: \"new step begins\" interrupts"},
		{"t y\n0 1\n\nt z\n0 2\n", "y", "interrupts"},
		{"t y\n0 1,234\n1 12\n", "y", "decimals or thousands"},
		{"t;y\n0,5;1.234\n", "y", "may mark thousands"},
		{"t;y\n0;1,5\n1;1.5\n", "y", "both"},
		{"t,y\n0,1\n", "z", `the header has "t, y"`},
		{"y,y\n0,1\n", "y", "columns 1 and 2"},
		{"0 1\n", "y", "no header"},
		{"0 1\n", "3", "no column 3"},
	} {
		if got, err := Column([]byte(test.text), test.column); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%q: %v, %v; want %q", test.text, got, err, test.want)
		}
	}
}

func randomTable(random *rand.Rand, rows, columns int, separator, point string) (text []byte, values []float64) {
	cells := make([]string, columns)
	for j := range cells {
		cells[j] = fmt.Sprint("x", j)
	}
	text = append(text, strings.Join(cells, separator)+"\n"...)
	for range rows {
		for j := range cells {
			x := math.Ldexp(random.NormFloat64(), random.IntN(40)-20)
			values, cells[j] = append(values, x), strings.Replace(strconv.FormatFloat(x, 'g', -1, 64), ".", point, 1)
		}
		text = append(text, strings.Join(cells, separator)+"\n"...)
	}
	return text, values
}

func readAll(text []byte) ([]float64, error) {
	table, err := Parse(text)
	if err != nil {
		return nil, err
	}
	columns := make([]int, len(table.Names()))
	for i := range columns {
		columns[i] = i
	}
	numbers, err := table.Numbers(columns...)
	return numbers.Values, err
}

func TestRandomTablesReadBack(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, style := range [][2]string{{",", "."}, {", ", "."}, {";", "."}, {";", ","}, {"\t", "."}, {"\t", ","}, {"  ", "."}, {" ", ","}} {
		for _, size := range [][2]int{{1, 1}, {1, 5}, {9, 1}, {7, 2}, {3000, 3}, {3, 5000}} {
			text, want := randomTable(random, size[0], size[1], style[0], style[1])
			if got, err := readAll(text); err != nil || !slices.Equal(got, want) {
				t.Errorf("style %q, size %v: %d values, %v", style, size, len(got), err)
			}
		}
	}
}

func FuzzColumn(f *testing.F) {
	for _, text := range forms {
		f.Add([]byte(text), "y")
		f.Add([]byte(text), "1")
	}
	f.Fuzz(func(t *testing.T, text []byte, column string) {
		values, err := Column(text, column)
		if err == nil && (len(values) == 0 || slices.ContainsFunc(values, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) })) {
			t.Errorf("%q gives %v", text, values)
		}
	})
}

func BenchmarkTable(b *testing.B) {
	text, _ := randomTable(rand.New(rand.NewPCG(5, 6)), 100_000, 10, ",", ".")
	b.SetBytes(int64(len(text)))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := readAll(text); err != nil {
			b.Fatal(err)
		}
	}
}
