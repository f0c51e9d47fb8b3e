//go:build full

package table

import (
	"math"
	"os/exec"
	"path/filepath"
	"testing"
)

const saveWithPeers = `
import numpy, openturns, pandas
values = numpy.array([[(-1) ** j * (i + 1) / 7 * 1e6 ** (j - 1) for j in range(3)] for i in range(50)])
names = ["E", "débit", "y[0]"]
sample = openturns.Sample(values)
sample.setDescription(names)
sample.exportToCSVFile("openturns.csv")
numpy.savetxt("numpy.txt", values, header=" ".join(names), encoding="utf-8")
numpy.savetxt("numpy.csv", values, header=",".join(names), delimiter=",", encoding="utf-8")
frame = pandas.DataFrame(values, columns=names)
frame.to_csv("pandas.csv")
frame.to_csv("french.csv", sep=";", decimal=",", encoding="cp1252", index=False)
frame.to_csv("unicode.txt", sep="\t", encoding="utf-16", index=False)
frame.to_excel("pandas.xlsx", startrow=2, startcol=1)
`

func TestFilesOfPeers(t *testing.T) {
	python := exec.Command("/usr/bin/python3", "-c", saveWithPeers)
	python.Dir = t.TempDir()
	if output, err := python.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	for _, file := range []string{"openturns.csv", "numpy.txt", "numpy.csv", "pandas.csv", "french.csv", "unicode.txt", "pandas.xlsx"} {
		table, err := Open(filepath.Join(python.Dir, file), Options{})
		if err != nil {
			t.Fatal(err)
		}
		for j, name := range []string{"E", "débit", "y[0]"} {
			column, err := table.Find(name)
			if err != nil {
				t.Fatalf("%s: %v", file, err)
			}
			got, err := table.Numbers(column)
			if err != nil || got.Rows != 50 {
				t.Fatalf("%s: %d rows, %v", file, got.Rows, err)
			}
			for i, x := range got.Values {
				// openpyxl writes 16 digits.
				if want := math.Pow(-1, float64(j)) * float64(i+1) / 7 * math.Pow(1e6, float64(j-1)); math.Abs(x/want-1) > 1e-15 {
					t.Errorf("%s, %s, column %s: got %v, want %v", file, table.Place(i), name, x, want)
				}
			}
		}
	}
}
