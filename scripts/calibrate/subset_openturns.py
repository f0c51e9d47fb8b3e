"""Repeats OpenTURNS's subset simulation, at 1000 points a level, on g(u) < 0.

Usage: python3 - INPUTS FORMULA SEEDS. Prints each seed's estimate and runs as JSON.
"""

import json
import sys

import openturns as ot


def estimate(inputs: int, formula: str, seed: int) -> dict[str, float]:
    ot.RandomGenerator.SetSeed(seed)
    g = ot.SymbolicFunction([f"u{i + 1}" for i in range(inputs)], [formula])
    output = ot.CompositeRandomVector(g, ot.RandomVector(ot.Normal(inputs)))
    algorithm = ot.SubsetSampling(ot.ThresholdEvent(output, ot.Less(), 0.0))
    algorithm.setMaximumOuterSampling(10)
    algorithm.setBlockSize(100)
    algorithm.run()
    return {
        "probability": algorithm.getResult().getProbabilityEstimate(),
        "runs": g.getEvaluationCallsNumber(),
    }


ot.Log.Show(ot.Log.NONE)
seeds = range(1, int(sys.argv[3]) + 1)
json.dump([estimate(int(sys.argv[1]), sys.argv[2], seed) for seed in seeds], sys.stdout)
