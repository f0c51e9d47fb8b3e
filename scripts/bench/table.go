package main

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"time"

	"alea/internal/table"
)

const tableColumns = 10

// timePandas prints the seconds of read_csv alone, without the start of Python.
const timePandas = `
import sys, time, pandas
start = time.perf_counter()
pandas.read_csv(sys.argv[1])
print(time.perf_counter() - start)
`

// measureTable reads a large CSV file beside pandas, and a smaller one for the growth.
func measureTable(dir string) ([]row, error) {
	const repetitions, rows, growth = 5, 1_000_000, 4
	small, large := filepath.Join(dir, "small.csv"), filepath.Join(dir, "large.csv")
	if err := writeTable(small, rows/growth); err != nil {
		return nil, err
	}
	if err := writeTable(large, rows); err != nil {
		return nil, err
	}
	var smallTime, largeTime, pandasTime, smallMemory, largeMemory series
	for range repetitions {
		c, err := timeTable(small, rows/growth)
		if err != nil {
			return nil, err
		}
		smallTime, smallMemory = append(smallTime, c.seconds), append(smallMemory, c.megabytes)
		if c, err = timeTable(large, rows); err != nil {
			return nil, err
		}
		largeTime, largeMemory = append(largeTime, c.seconds), append(largeMemory, c.megabytes)
		if c, err = timePython(timePandas, large); err != nil {
			return nil, err
		}
		pandasTime = append(pandasTime, c.seconds)
	}
	const most = 1.25 * growth
	inProportion := fmt.Sprintf("at most %g times, for %d times the rows", most, growth)
	return []row{
		{
			fmt.Sprintf("a table of %d rows and %d columns, against pandas", rows, tableColumns),
			largeTime.spread("%.2f") + " s against " + pandasTime.spread("%.2f") + " s",
			"at most twice", largeTime.median() <= 2*pandasTime.median(),
		},
		{
			fmt.Sprintf("its time, against that of %d rows", rows/growth),
			largeTime.spread("%.2f") + " s against " + smallTime.spread("%.2f") + " s",
			inProportion, largeTime.median() <= most*smallTime.median(),
		},
		{
			"all the memory that it allocates, likewise",
			fmt.Sprintf("%.0f MB against %.0f MB", largeMemory.median(), smallMemory.median()),
			inProportion, largeMemory.median() <= most*smallMemory.median(),
		},
	}, nil
}

// writeTable writes normal numbers with all their digits, as export does.
func writeTable(path string, rows int) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	defer file.Close()
	w, random := bufio.NewWriter(file), rand.New(rand.NewPCG(1, 2))
	cells := make([]string, tableColumns)
	for i := range rows + 1 {
		for j := range cells {
			if i == 0 {
				cells[j] = "x" + strconv.Itoa(j)
			} else {
				cells[j] = strconv.FormatFloat(random.NormFloat64(), 'g', -1, 64)
			}
		}
		fmt.Fprintln(w, strings.Join(cells, ","))
	}
	return w.Flush()
}

// timeTable reads every number of a file, in this process.
func timeTable(path string, rows int) (cost, error) {
	columns := make([]int, tableColumns)
	for j := range columns {
		columns[j] = j
	}
	var before, after runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&before)
	start := time.Now()
	t, err := table.Open(path, table.Options{})
	if err != nil {
		return cost{}, err
	}
	numbers, err := t.Numbers(columns...)
	if err != nil {
		return cost{}, err
	}
	seconds := time.Since(start).Seconds()
	if numbers.Rows != rows {
		return cost{}, fmt.Errorf("read %d rows of %d", numbers.Rows, rows)
	}
	runtime.ReadMemStats(&after)
	return cost{seconds: seconds, megabytes: float64(after.TotalAlloc-before.TotalAlloc) / 1e6}, nil
}
