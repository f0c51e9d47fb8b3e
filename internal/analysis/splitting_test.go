package analysis_test

import (
	"fmt"
	"math"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"alea/internal/analysis"
	"alea/internal/law"
	"alea/internal/reference"
	"alea/internal/result"
	"alea/internal/run"
)

func TestUnreachableEventsEnd(t *testing.T) {
	for _, method := range splittingMethods {
		for want, g := range map[string]func(u float64) float64{
			"levels off at 1": func(u float64) float64 { return 1 + u*u },
			"stays at 1":      func(float64) float64 { return 1 },
			"stays at 2":      func(u float64) float64 { return max(2, 4-u) },
			"search ends":     func(u float64) float64 { return 50 - u },
		} {
			found := sampled(t, oneInput(g), 1, method+", event: y < 0, risk: 0.1")
			if checkMentions(t, found.Reason, "not reached", want); found.State != result.Inconclusive || found.Probability.Defined() || found.Bound.Defined() || found.Verdict != "" {
				t.Errorf("%s: got %s", method, asJSON(t, found))
			}
		}
	}
}

func TestSplittingNeverPassesMaxRuns(t *testing.T) {
	for _, method := range splittingMethods {
		for _, model := range []reference.Model{reference.Plane().Model, oneInput(func(float64) float64 { return 1 })} {
			found, made := newChainLedger(t, model).finish(method + ", event: y < 0, max_runs: 3000")
			if found.State != result.Inconclusive || made > 3000 || made != found.Runs {
				t.Errorf("%s: %d runs, and %s", method, made, asJSON(t, found))
			}
		}
	}
}

// The estimate is unbiased, so the mean of many shows ties that are miscounted.
func TestTiesAreCounted(t *testing.T) {
	if testing.Short() {
		t.Skip("statistical")
	}
	const seeds = 40
	stairs := reference.ProbabilityCase{Model: oneInput(func(u float64) float64 { return 2 - math.Floor(u) }), Probability: 1.3499e-3}
	yesOrNo := reference.ProbabilityCase{Model: oneInput(func(u float64) float64 { return math.Copysign(1, 2.5-u) }), Probability: 6.2097e-3}
	for i, c := range []reference.ProbabilityCase{reference.Plateau(), reference.Rounded(), stairs, yesOrNo} {
		for _, method := range []string{"subset", "subset, samples: 105", "particles"} {
			var mean, square float64
			for seed := range seeds {
				ratio := sampled(t, c.Model, seed, method+", event: y < 0").Probability.Value / c.Probability
				mean, square = mean+ratio/seeds, square+ratio*ratio/seeds
			}
			if stderr := math.Sqrt((square - mean*mean) / seeds); !(math.Abs(mean-1) < 4*stderr && stderr < 0.2) {
				t.Errorf("case %d, %s: the mean is %.3f ± %.3f times the truth", i, method, mean, stderr)
			}
		}
	}
}

func TestAProposalThatDoesNotMoveIsNotRun(t *testing.T) {
	var coins []law.Input
	for i := range 10 {
		coin, err := law.NewChoiceInput(fmt.Sprint("coin", i), []float64{0, 1}, nil, []law.Term{{Value: 1}, {Value: 1}})
		if err != nil {
			t.Fatal(err)
		}
		coins = append(coins, coin)
	}
	model := reference.Model{Inputs: law.Independent(coins...), Outputs: run.Layout{{Name: "heads"}}, Function: func(y, x []float64) {
		y[0] = 0
		for _, coin := range x {
			y[0] += coin
		}
	}}
	l := newChainLedger(t, model)
	found, made := l.finish("subset, event: heads >= 10, confidence: 0.999")
	if p := found.Probability; !(p.Low < 1.0/1024 && 1.0/1024 < p.High) || made != found.Runs || found.Levels[len(found.Levels)-1].Runs > 800 {
		t.Errorf("%d runs, and %s", made, asJSON(t, found))
	}
}

func TestChainsDoNotWaitForEachOther(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l, release := newChainLedger(t, reference.Bar().Model), make(chan struct{})
		var asked atomic.Int64
		l.before = func(request analysis.Request) error {
			if asked.Add(1); strings.HasSuffix(request.Streams[0], ".0") {
				<-release
			}
			return nil
		}
		var done sync.WaitGroup
		done.Go(func() { l.finish("subset, event: y < 0") })
		if synctest.Wait(); asked.Load() != 1+1+99*9 {
			t.Errorf("while one chain is stuck, %d requests were made", asked.Load())
		}
		close(release)
		done.Wait()
	})
}

func TestStreamsFollowWhatDeterminesTheirPoints(t *testing.T) {
	for _, method := range splittingMethods {
		sound := oneInput(func(u float64) float64 { return 3 - u })
		sound.Outputs = run.Layout{{Name: "y", Formula: "3 - x1"}}
		l := newChainLedger(t, crashing(sound, 0.02))
		l.finish(method + ", event: y < 0")

		l.model = sound // the failed runs are mended
		want, _ := l.finish(method + ", event: y < 0")
		if _, made := l.finish(method + ", event: y < 0.5, scout: false"); made > 0 {
			t.Errorf("%s: a nearer threshold took %d new runs", method, made)
		}
		l.model.Outputs = append(l.model.Outputs, run.Output{Name: "z", Formula: "2*y"})
		if got, made := l.finish(method + ", event: y < 0"); made > 0 || asJSON(t, got) != asJSON(t, want) {
			t.Errorf("%s: an unrelated output took %d new runs", method, made)
		}
		// This edit changes no outcome of the first level's seeds, only steps of chains.
		l.model = oneInput(func(u float64) float64 { return max(3-u, 100*(u-3.6)) })
		l.model.Outputs = run.Layout{{Name: "y", Formula: "max(3 - x1, 100*(x1 - 3.6))"}}
		l.finish(method + ", event: y < 0")
		l.finish(method + ", event: y > 5")
	}
}

// Stored campaigns resume only if these never change.
func TestChainStreamsArePinned(t *testing.T) {
	for method, want := range map[string]struct {
		id run.ID
		x  float64
	}{
		"subset":    {run.ID{Stream: "subset3-160068cd966c4219.7", Index: 3}, 1.0000458984070926},
		"particles": {run.ID{Stream: "particles4-54895e0335579571.7", Index: 9}, 0.45236684171565467},
	} {
		l := newChainLedger(t, reference.Stochastic(0.3).Model)
		l.finish(method + ", event: y > 3")
		if point := l.runs[want.id]; point == nil || math.Abs(point[0]-want.x) > 1e-12 {
			t.Errorf("run %v is at %v, want %v", want.id, point, want.x)
		}
	}
}
