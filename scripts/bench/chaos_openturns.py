"""Fits a sparse chaos expansion with OpenTURNS, and prints its time and its test Q2.

Usage: chaos_openturns.py RUNS.csv TEST.csv DEGREE. The inputs are uniform on (0, 1),
and the output is the last column.
"""

import json
import sys
import time

import openturns as ot


def main() -> None:
    runs, test = (ot.Sample.ImportFromCSVFile(path, ",") for path in sys.argv[1:3])
    inputs = list(range(runs.getDimension() - 1))
    output = len(inputs)
    start = time.perf_counter()
    law = ot.ComposedDistribution([ot.Uniform(0, 1)] * len(inputs))
    basis = ot.OrthogonalProductPolynomialFactory([ot.LegendreFactory()] * len(inputs))
    size = basis.getEnumerateFunction().getStrataCumulatedCardinal(int(sys.argv[3]))
    selection = ot.LeastSquaresMetaModelSelectionFactory(ot.LARS(), ot.CorrectedLeaveOneOut())
    algorithm = ot.FunctionalChaosAlgorithm(
        runs.getMarginal(inputs),
        runs.getMarginal(output),
        law,
        ot.FixedStrategy(basis, size),
        ot.LeastSquaresStrategy(selection),
    )
    algorithm.run()
    seconds = time.perf_counter() - start
    observed = test.getMarginal(output)
    errors = algorithm.getResult().getMetaModel()(test.getMarginal(inputs)) - observed
    misfit = errors.computeRawMoment(2)[0] / observed.computeCentralMoment(2)[0]
    print(json.dumps({"seconds": seconds, "q2": 1 - misfit}))


if __name__ == "__main__":
    main()
