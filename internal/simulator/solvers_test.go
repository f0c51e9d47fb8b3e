//go:build full

package simulator

import (
	"math"
	"math/cmplx"
	"testing"

	"alea/proto/workerv1"
)

func solverFixture(t *testing.T, command, example, deck string, inputs ...string) *fixture {
	f := newFixture(t, command)
	f.Inputs = nil
	for _, name := range inputs {
		f.Inputs = append(f.Inputs, &workerv1.Input{Name: name})
	}
	f.ship(deck, readFile(t, "../../examples", example, deck)).Template = true
	return f
}

func TestNgspiceGivesTheCutoffOfTheFilter(t *testing.T) {
	f := solverFixture(t, "ngspice -b filter.cir", "filter", "filter.cir", "R1", "R2", "C1", "C2", "RA", "RB")
	f.Outputs = []*workerv1.Output{{Name: "cutoff_hz"}, {Name: "peak_db"}}
	const r, c, ra, rb = 10e3, 22e-9, 10e3, 12.3e3
	outcome := runAt(t, f.start(), r, r, c, c, ra, rb)
	if outcome.Failure != nil {
		t.Fatalf("%#v", outcome.Failure)
	}
	// A second-order low-pass with 1/Q = 3 - gain.
	q := 1 / (2 - rb/ra)
	a := 1 - 1/(2*q*q)
	cutoff := math.Sqrt(a+math.Hypot(a, 1)) / (2 * math.Pi * r * c)
	peak := 20 * math.Log10(q/math.Sqrt(1-1/(4*q*q)))
	if got := outcome.Outputs.Values; math.Abs(got[0]/cutoff-1) > 1e-4 || math.Abs(got[1]/peak-1) > 1e-4 {
		t.Errorf("got %v, want %v and %v", got, cutoff, peak)
	}
}

func TestNgspiceTableOverSeveralPages(t *testing.T) {
	f := newFixture(t, "ngspice -b rc.cir")
	f.ship("rc.cir", "RC\nV1 in 0 AC 1\nR1 in out {{x}}\nC1 out 0 1u\n.ac lin 200 1 200\n.print ac vm(out)\n.end\n").Template = true
	f.Outputs = []*workerv1.Output{declare("column vm(out)")}
	outcome := runAt(t, f.start(), 1000)
	if outcome.Failure != nil || outcome.Outputs.Columns != 200 {
		t.Fatalf("%d values, %#v", outcome.Outputs.Columns, outcome.Failure)
	}
	for i, got := range outcome.Outputs.Values {
		if want := 1 / cmplx.Abs(complex(1, 2*math.Pi*float64(i+1)*1e-3)); math.Abs(got-want) > 1e-6 {
			t.Errorf("at %d Hz: got %v, want %v", i+1, got, want)
		}
	}
}

func TestCalculixGivesTheDeflectionOfTheBeam(t *testing.T) {
	f := solverFixture(t, "ccx beam", "beam", "beam.inp", "E", "F", "L", "B", "H")
	f.NumberFormat, f.MaxWidth = "%.9e", 20
	f.Outputs = []*workerv1.Output{declare(`regex ^\s*17\s+\S+\s+(\S+)`), declare("column 3")}
	f.Outputs[0].File, f.Outputs[1].File = "beam.dat", "beam.dat"
	const e, force, l, b, h = 210e9, 1000, 1, 0.03, 0.05
	outcome := runAt(t, f.start(), e, force, l, b, h)
	if outcome.Failure != nil {
		t.Fatalf("%#v", outcome.Failure)
	}
	// Euler and Bernoulli's beam; shear adds about 0.15%.
	want := 4 * force * l * l * l / (e * b * h * h * h)
	if got := outcome.Outputs.Values; math.Abs(got[0]/want-1) > 0.005 || got[1] != got[0] {
		t.Errorf("got %v, want %v twice", got, want)
	}
}
