package campaign

import (
	"fmt"
	"strings"
	"testing"
)

const banner = "%%MatrixMarket matrix "

func TestMatrixMarketForms(t *testing.T) {
	const symmetric = "[{0 0 4} {0 1 -1} {1 0 -1} {1 1 0.5}]"
	for text, want := range map[string]string{
		banner + "coordinate real symmetric\n% a remark\n2 2 3\n1 1 4\n2 1 -1\n2 2 .5":              symmetric,
		banner + "coordinate real symmetric\n2 2 4\n2 2 5D-1\n1 2 -1\n1 1 3 % summed\n1.0 1.0 1\n":  symmetric,
		"\ufeff%%matrixmarket MATRIX Array Real Symmetric\r\n\r\n2\t2\r\n4\r\n-1\r\n 5e-1 \r\n\r\n": symmetric,
		banner + "array integer general\n2 3\n1\n2\n0\n4\n5\n0\n":                                   "[{0 0 1} {0 2 5} {1 0 2} {1 1 4}]",
		banner + "coordinate real general\n2 3 1\n1 3 7\n":                                          "[{0 2 7}]",
		banner + "coordinate real general\n2 2 2\n1 1 1\n":                                          "cut short: it ends after 1 of its 2",
		banner + "coordinate real general\n2 2 1\n1 1 1\n2 2 1\n":                                   "line 4: there are more entries",
		banner + "coordinate real general\n2 2 1\n0 0 1\n":                                          "line 3: the row must be a whole number from 1 to 2",
		banner + "coordinate real general\n2 2 1\n1 1 0,5\n":                                        "line 3: ",
		banner + "coordinate real general\n2 2 1\n1 1 NaN\n":                                        "line 3: ",
		banner + "coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n":                                 "entries in both",
		banner + "coordinate pattern general\n2 2 1\n1 1\n":                                         "must be real or integer",
		banner + "array real general\n2 2\n1 2\n3 4\n":                                              "one number a line",
		banner + "array real general\n1000000 1000000\n":                                            "too large",
		"2 2 1\n1 1 1\n": "line 1: a Matrix Market file begins",
		"":               "holds no matrix",
	} {
		matrix, err := parseMatrix([]byte(text))
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(matrix.Entries)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%q gives %s; want %s", text, got, want)
		}
	}
}
