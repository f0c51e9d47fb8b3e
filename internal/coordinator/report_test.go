package coordinator

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"alea/internal/campaign"
	"alea/internal/folder"
	"alea/internal/page"
	"alea/internal/report"
)

// gathered runs analyses of y = x, where z is idle and w fails for z < -2.
func gathered(t *testing.T, analyses string) (r *page.Report) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "c.yaml")
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	must(os.WriteFile(path, []byte(`
inputs:
  x: {dist: normal, mean: 0, sd: 1}
  z: {dist: normal, mean: 0, sd: 1}
model:
  outputs: {y: {formula: x}, v: {formula: x + z*x}, w: {formula: sqrt(z + 2)}}
analyses:
`+analyses), 0o600))
	c, err := campaign.Load(path, nil)
	must(err)
	progress, err := os.Create(path + ".progress")
	must(err)
	defer progress.Close()
	_, err = Run(t.Context(), c, Options{Folder: folder.For(path), Workers: 1, Lease: DefaultLease, Display: report.NewDisplay(progress)})
	must(err)
	must(Inspect(t.Context(), folder.For(path), func(view View) (err error) {
		r, err = view.(*storeView).reportNow(t.Context())
		return err
	}))
	if len(r.Warnings) > 0 {
		t.Fatal(r.Warnings)
	}
	return r
}

func coordinate(points [][]float64, position int) (values []float64) {
	for _, point := range points {
		values = append(values, point[position])
	}
	return values
}

func TestFailingPointsFollowTheLawGivenTheEvent(t *testing.T) {
	if testing.Short() {
		t.Skip("it makes 50,000 runs")
	}
	r := gathered(t, `
  counted: {method: monte-carlo, event: y > 2, samples: 30000, explain: {delta: 0.1}}
  weighted: {method: importance, event: y > 2, samples: 4000}
  levels: {method: subset, event: y > 2, samples: 4000}
  moved: {method: particles, event: y > 2, particles: 200, moves: 3}
  fit: {method: response-surface, outputs: [y], samples: 16}
  predicted: {method: monte-carlo, surrogate: fit, event: y > 2, samples: 30000}
`)
	// The mean of a truncated normal law. Its sd is 0.34, and each sample is worth some 100 points or more.
	want := distuv.UnitNormal.Prob(2) / distuv.UnitNormal.Survival(2)
	for _, name := range []string{"counted", "weighted", "levels", "moved", "predicted"} {
		e := r.Exhibits[name].Event
		x := coordinate(e.Points, 0)
		if mean := stat.Mean(x, e.Weights); len(x) < 100 || !(math.Abs(mean-want) < 0.1) {
			t.Errorf("%s: %d failing points have a mean of %g, want %g", name, len(x), mean, want)
		}
		for i := range x {
			if math.Abs(x[i]-e.Values[i]) > 1e-9 {
				t.Fatalf("%s: the point at %g has the output %g", name, x[i], e.Values[i])
			}
		}
	}
	if e := r.Exhibits["counted"].Event; math.Abs(e.WorstMeans[0]-0.1)+math.Abs(e.WorstSDs[0]-1.1) > 1e-12 {
		t.Errorf("the worst law of x has mean %g and sd %g", e.WorstMeans[0], e.WorstSDs[0])
	}
}

func TestPlotsRestOnABoundedAndFairPartOfTheRuns(t *testing.T) {
	r := gathered(t, `
  large: {method: sobol, outputs: [y, v], samples: 16384}
  small: {method: sobol, outputs: [y, v], samples: 64}
  swept: {method: moments, outputs: [y], sampler: hammersley, samples: 20000}
`)
	small, _ := r.Status.Analyses.Get("small")
	if second := r.Exhibits["large"].Convergence[1]; !reflect.DeepEqual(second.Aggregated, small.Aggregated) {
		t.Errorf("at %d runs the convergence has %v, and an analysis of that size %v", second.Runs, second.Aggregated, small.Aggregated)
	}
	for _, name := range []string{"large", "swept"} {
		y, _ := r.Exhibits[name].Outputs.Get("y")
		if mean, sd := stat.MeanStdDev(y, nil); len(y) != 2000 || math.Abs(mean) > 0.1 || math.Abs(sd-1) > 0.1 {
			t.Errorf("%s: %d values have mean %g and sd %g", name, len(y), mean, sd)
		}
	}
	if len(r.Failed) != 1000 || len(r.Succeeded) != 1000 {
		t.Fatalf("%d failed and %d successful runs were picked", len(r.Failed), len(r.Succeeded))
	}
	for i := range r.Failed {
		if r.Failed[i][1] >= -2 || r.Succeeded[i][1] < -2 {
			t.Fatalf("%v is among the failed runs, and %v among the others", r.Failed[i], r.Succeeded[i])
		}
	}
}
