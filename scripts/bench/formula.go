package main

import (
	"fmt"
	"os"
	"path/filepath"

	"alea/internal/result"
)

const ishigami = `
inputs:
  x1: {dist: uniform, min: -pi, max: pi}
  x2: {dist: uniform, min: -pi, max: pi}
  x3: {dist: uniform, min: -pi, max: pi}
model:
  outputs:
    y: {formula: sin(x1) + 7*sin(x2)^2 + 0.1*x3^4*sin(x1)}
analyses:
  ranking: {method: sobol, samples: %d}
`

const ishigamiByOpenTURNS = `
import math, sys, time, openturns as ot
start, size = time.perf_counter(), int(sys.argv[1])
inputs = ot.ComposedDistribution([ot.Uniform(-math.pi, math.pi)] * 3)
model = ot.SymbolicFunction(["x1", "x2", "x3"], ["sin(x1) + 7*sin(x2)^2 + 0.1*x3^4*sin(x1)"])
x = ot.SobolIndicesExperiment(inputs, size).generate()
indices = ot.SaltelliSensitivityAlgorithm(x, model(x), size)
indices.setUseAsymptoticDistribution(True)
indices.getFirstOrderIndices(), indices.getTotalOrderIndices()
indices.getFirstOrderIndicesInterval(), indices.getTotalOrderIndicesInterval()
print(time.perf_counter() - start)
`

const (
	formulaSamples = 1 << 20
	formulaRuns    = 5 * formulaSamples
)

// costs are those of one task, measured several times.
type costs struct{ seconds, megabytes series }

func (c *costs) add(one cost) {
	c.seconds, c.megabytes = append(c.seconds, one.seconds), append(c.megabytes, one.megabytes)
}

// measureFormula finds the cost of everything but the simulator.
func measureFormula(dir string) ([]row, error) {
	const repetitions, growth = 5, 10
	var whole, again, rest, large, peer costs
	var stored, raw series
	for range repetitions {
		for _, step := range []struct {
			costs   *costs
			time    func(dir, campaign string, flags ...string) (cost, *result.File, error)
			samples int
		}{
			{&large, timeCampaign, growth * formulaSamples},
			{&whole, timeCampaign, formulaSamples},
			{&again, timeResumed, formulaSamples},
			{new(costs), timeCampaign, formulaSamples * 9 / 10},
			{&rest, timeResumed, formulaSamples},
		} {
			c, _, err := step.time(dir, fmt.Sprintf(ishigami, step.samples))
			if err != nil {
				return nil, err
			}
			step.costs.add(c)
		}
		store, err := os.Stat(filepath.Join(dir, "bench.campaign", "campaign.db"))
		if err != nil {
			return nil, err
		}
		stored, raw = append(stored, float64(store.Size())/1e6), append(raw, formulaRuns*4*8/1e6)
		c, err := timePython(ishigamiByOpenTURNS, fmt.Sprint(formulaSamples))
		if err != nil {
			return nil, err
		}
		peer.add(c)
	}
	var rates series
	for _, seconds := range whole.seconds {
		rates = append(rates, formulaRuns/seconds/1e6)
	}
	return []row{
		{fmt.Sprintf("Ishigami's indices with intervals, %d runs, all stored", formulaRuns), rates.spread("%.2f") + " million runs a second", "at least 0.2", rates.median() >= 0.2},
		atMost("its time, against OpenTURNS in memory", "s", whole.seconds, peer.seconds, 1),
		atMost("its heap, against OpenTURNS's", "MB", whole.megabytes, peer.megabytes, 1.0/3),
		atMost("ten times the runs: the time", "s", large.seconds, whole.seconds, 11),
		atMost("ten times the runs: the heap", "MB", large.megabytes, whole.megabytes, 1.25),
		atMost("run again when finished, against the whole", "s", again.seconds, whole.seconds, 0.1),
		atMost("run again with 90% of its runs stored", "s", rest.seconds, whole.seconds, 0.25),
		atMost("the store, against the raw numbers", "MB", stored, raw, 1.5),
	}, nil
}
