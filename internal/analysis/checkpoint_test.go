package analysis_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"alea/internal/law"
	"alea/internal/reference"
	"alea/internal/result"
	"alea/internal/run"
)

// fickle checkpoints are due at random.
type fickle struct {
	reference.Checkpoints
	random *rand.Rand
}

func (f fickle) Due() bool { return f.random.IntN(3) == 0 }

// Each history changes one option at a time, is cut into blocks and interrupted
// at random, and must always agree with a fresh run.
func TestCheckpointsAndBlocksChangeNoResult(t *testing.T) {
	model := reference.Model{Inputs: reference.Alike(4, law.Uniform{Max: 1}), Outputs: run.Layout{{Name: "y"}, {Name: "v", Length: 2}},
		Function: func(y, x []float64) {
			y[0], y[1], y[2] = x[0]+x[1]*x[2]*x[3], 7, math.Exp(-600*x[0])
			if x[3] > 0.98 {
				y[0] = math.NaN()
			}
		}}
	choices := [][]string{
		{"samples: 30", "samples: 64", "samples: 100", "samples: 128", "samples: 256", "samples: 300"},
		{"sampler: sobol", "sampler: lhs", "sampler: random", "sampler: random, interval: replicates", "sampler: random, interval: bootstrap"},
		{"stop: null", "stop: {width: 0.3}", "stop: {width: 0.6}"},
		{"max_failed: 0.01", "max_failed: 0.5"},
		{"estimator: auto", "estimator: saltelli"},
		{"confidence: 0.95", "confidence: 0.6"},
		{"order: 1", "order: 2"},
		{"replicates: 8", "replicates: 5"},
		{"outputs: y", "outputs: null", "outputs: 'v[1]'"},
		{"groups: null", "groups: [a, a, b, b]", "groups: [a, b, a, b]"},
	}
	resumed := 0
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 0))
		checkpoints, picks := fickle{reference.Checkpoints{}, random}, make([]string, len(choices))
		pick := func(option int) { picks[option] = choices[option][random.IntN(len(choices[option]))] }
		for option := range picks {
			pick(option)
		}
		for range 12 {
			pick(max(0, random.IntN(len(choices)+4)-4))
			options, evaluator := strings.Join(picks, ", "), newSpy(model)
			evaluator.BlockSize = func() int { return 1 + random.IntN(40) }
			got, err := evaluator.interruptAt(random.IntN(500)).run(t, options, checkpoints)
			if errors.Is(err, errInterrupted) {
				continue
			}
			if want := sobol(t, model, options); err != nil || asJSON(t, got) != asJSON(t, want) {
				t.Fatalf("seed %d, %s: got %v and %s, want %s", seed, options, err, asJSON(t, got), asJSON(t, want))
			}
			if len(evaluator.requests) == 0 || evaluator.requests[0].Span.First > 0 {
				resumed++
			}
		}
	}
	if resumed < 30 {
		t.Errorf("only %d runs used a checkpoint", resumed)
	}
}

func TestCheckpointsSpareRowsAlreadyRead(t *testing.T) {
	checkpoints := reference.Checkpoints{}
	for _, step := range []struct {
		options string
		rows    int
	}{
		{"samples: 512", 512},
		{"samples: 512", 0},
		{"samples: 1024", 512},
		{"samples: 1024, estimator: jansen, max_failed: 0.5, confidence: 0.9", 0},
		{"samples: 256", 256},
	} {
		evaluator := newSpy(reference.Ishigami().Model)
		if evaluator.finish(t, step.options, checkpoints); evaluator.rows != step.rows {
			t.Errorf("%s: read %d rows, want %d", step.options, evaluator.rows, step.rows)
		}
	}
}

func TestUnreadableCheckpointsAreIgnored(t *testing.T) {
	model, own, foreign := reference.Ishigami().Model, reference.Checkpoints{}, reference.Checkpoints{}
	want := asJSON(t, newSpy(model).finish(t, "", own))
	newSpy(model).finish(t, "order: 2", foreign)
	if len(own) != 1 || len(foreign) != 1 {
		t.Fatalf("got %d and %d checkpoints", len(own), len(foreign))
	}
	for key, state := range own {
		damaged := [][]byte{{}, []byte("garbage"), state[:len(state)/2]}
		for _, other := range foreign {
			damaged = append(damaged, other)
		}
		for _, state := range damaged {
			if got := asJSON(t, newSpy(model).finish(t, "", reference.Checkpoints{key: state})); got != want {
				t.Errorf("got %s", got)
			}
		}
	}
}

func TestAnInterruptedAnalysisShowsItsEstimatesSoFar(t *testing.T) {
	model := reference.Ishigami().Model
	for _, rows := range []int{0, 256} {
		got, err := newSpy(model).interruptAt(rows).run(t, "", reference.Checkpoints{})
		if !errors.Is(err, errInterrupted) || got.State != result.Running || got.Runs != 5*rows || got.Reason != "" || got.Warnings == nil {
			t.Fatalf("got %v and %s", err, asJSON(t, got))
		}
		if rows > 0 && asJSON(t, got.Outputs) != asJSON(t, sobol(t, model, "samples: 256").Outputs) {
			t.Errorf("got %s", asJSON(t, got))
		}
	}
}
