package analysis

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"slices"

	"alea/internal/galerkin"
	"alea/internal/plan"
	"alea/internal/result"
	"alea/internal/run"
	"alea/internal/surrogate"
)

const (
	// galerkinChecks is the number of deterministic solutions that the expansion is compared with.
	galerkinChecks = 64
	// An output whose sd is below solverNoise of its mean is constant.
	solverNoise = 1e-11
)

// galerkinSolution is all that is costly to find.
type galerkinSolution struct {
	// Coefficients has the expansion of each selected component.
	Coefficients run.Matrix
	Modes        int
	// Exact has the deterministic solver's outputs at each check.
	Exact run.Matrix
	// Reason says why there is no solution.
	Reason string
}

// Run implements Method.
func (m *stochasticGalerkin) Run(ctx context.Context, session Session) (*result.Analysis, error) {
	_, found, err := m.Fit(ctx, session)
	return found, err
}

// Fit implements Fitter.
func (m *stochasticGalerkin) Fit(ctx context.Context, session Session) (*Fitted, *result.Analysis, error) {
	found := &result.Analysis{Method: galerkinName, State: result.Running, Warnings: []string{}}
	selected, checks := selectFrom(m.layout, m.outputs), run.NewMatrix(galerkinChecks, len(m.problem.Inputs.Inputs()))
	plan.Sampler{Kind: plan.Sobol, Seed: m.problem.Seed, Replicates: 2}.A(m.problem.Inputs).Fill(0, checks)
	var solution galerkinSolution
	if key := m.key(selected.columns); !loadCheckpoint(session.Checkpoints, key, &solution) {
		if err := m.solve(ctx, &solution, m.observer(selected.columns), checks); ctx.Err() != nil {
			return nil, found, context.Cause(ctx)
		} else if err != nil {
			solution = galerkinSolution{Reason: explainUnsolved(err)}
		}
		if err := saveCheckpoint(session.Checkpoints, key, solution); err != nil {
			return nil, found, err
		}
	}
	if solution.Reason != "" {
		found.State, found.Reason = result.Inconclusive, solution.Reason
		return nil, found, nil
	}
	fitted := &Fitted{Layout: selected.shape, Predict: m.predictor(solution.Coefficients)}
	fitted.Low, fitted.High = m.reach(0)
	m.report(found, fitted, solution, checks)
	return fitted, found, nil
}

func (m *stochasticGalerkin) key(columns []int) string {
	digest := sha256.New()
	for _, matrix := range m.Matrices {
		for entries := range slices.Chunk(matrix.Entries, 4096) {
			numbers := make([]float64, 0, 3*len(entries))
			for _, e := range entries {
				numbers = append(numbers, float64(e.Row), float64(e.Column), e.Value)
			}
			fmt.Fprint(digest, digestNumbers(numbers))
		}
		fmt.Fprintln(digest)
	}
	for _, vector := range slices.Concat(m.Loads, m.weights) {
		fmt.Fprintln(digest, digestNumbers(vector))
	}
	for _, f := range slices.Concat(m.thetas, m.phis) {
		fmt.Fprintf(digest, "%q", f.text)
	}
	// Until a run has succeeded, the inputs and the seed may change under the same store.
	for _, input := range m.problem.Inputs.Inputs() {
		fmt.Fprintf(digest, "%q %q", input.Name, input.Description)
	}
	return checkpointKey("galerkin1", digest.Sum(nil), m.problem.Seed, m.degree, m.modes, columns)
}

func explainUnsolved(err error) string {
	switch {
	case errors.Is(err, galerkin.ErrIndefinite):
		return err.Error() + "; check the signs and the boundary conditions, and give laws that keep each factor positive, such as lognormal, or normal with truncate"
	case errors.Is(err, galerkin.ErrStalled):
		return err.Error() + ", since the matrix is too far from its mean or too near to singular; lower degree, or truncate the inputs' laws"
	}
	return err.Error()
}

func (m *stochasticGalerkin) solve(ctx context.Context, solution *galerkinSolution, observer *galerkin.Sparse, checks run.Matrix) error {
	solver, err := m.newSolver(ctx)
	if err != nil {
		return err
	}
	for _, point := range m.extremes() {
		if err := solver.Probe(ctx, m.values(m.thetas, point)); err != nil {
			return m.locate(err, m.variables(point))
		}
	}
	solution.Exact = run.NewMatrix(checks.Rows, observer.Rows)
	for i := range checks.Rows {
		u, err := solver.SolveAt(ctx, m.values(m.thetas, checks.Row(i)), m.values(m.phis, checks.Row(i)))
		if err != nil {
			return m.locate(err, m.variables(checks.Row(i)))
		}
		copy(solution.Exact.Row(i), observer.Times(u).Values)
	}
	if m.modes > 0 {
		modes, err := solver.Decompose(ctx, m.modes)
		if err == nil {
			solution.Coefficients, solution.Modes = modes.Observe(observer), len(modes.Vectors)
		}
		return err
	}
	u, err := solver.Solve(ctx)
	solution.Coefficients = observer.Times(u)
	return err
}

func (m *stochasticGalerkin) newSolver(ctx context.Context) (_ *galerkin.Solver, err error) {
	products, projections := make([]*galerkin.Sparse, len(m.thetas)), make([][]float64, len(m.phis))
	for k, f := range slices.Concat(m.thetas, m.phis) {
		if k < len(products) {
			products[k], err = f.Products(ctx, m.basis)
		} else {
			projections[k-len(products)], err = f.Projection(ctx, m.basis)
		}
		if where, is := errors.AsType[*galerkin.NotFiniteError](err); is {
			return nil, fmt.Errorf("the factor %s is not a finite number%s; change it, or truncate the inputs' laws", f.text, m.describe(where.At, f.Variables))
		}
		if err != nil {
			return nil, err
		}
	}
	return galerkin.NewSolver(ctx, m.System, products, projections)
}

func (m *stochasticGalerkin) predictor(coefficients run.Matrix) func(points, outputs run.Matrix) {
	return func(points, outputs run.Matrix) {
		values, evaluate := make([]float64, len(m.basis.Terms)), m.basis.Evaluator()
		for i := range points.Rows {
			evaluate(values, m.variables(points.Row(i)))
			for j := range outputs.Columns {
				sum := 0.0
				for t, coefficient := range coefficients.Row(j) {
					sum += coefficient * values[t]
				}
				outputs.Row(i)[j] = sum
			}
		}
	}
}

func (m *stochasticGalerkin) report(found *result.Analysis, fitted *Fitted, solution galerkinSolution, checks run.Matrix) {
	found.State = result.Finished
	found.Galerkin = &result.Galerkin{Unknowns: m.unknowns(), Degree: m.degree, Terms: len(m.basis.Terms), Modes: solution.Modes, Checks: checks.Rows}
	names := fitted.Layout.Components()
	expansions := make([]surrogate.Expansion, len(names))
	for j := range names {
		e := surrogate.Expansion{Terms: m.basis.Terms, Coefficients: solution.Coefficients.Row(j)}
		if expansions[j] = e; !slices.ContainsFunc(e.Coefficients[1:], func(c float64) bool { return math.Abs(c) > solverNoise*math.Abs(e.Mean()) }) {
			clear(e.Coefficients[1:])
		}
	}
	m.indices.write(found, names, expansions)
	predicted := run.NewMatrix(checks.Rows, len(names))
	fitted.Predict(checks, predicted)
	for j, output := range found.Outputs {
		var mean, spread, misfit float64
		for i := range checks.Rows {
			y := solution.Exact.Row(i)[j]
			step := y - mean
			mean += step / float64(i+1)
			spread, misfit = spread+step*(y-mean), misfit+math.Pow(y-predicted.Row(i)[j], 2)
			if j < maxPairedOutputs {
				output.Value.AddPair(y, predicted.Row(i)[j])
			}
		}
		if output.Value.Q2 = new(result.Value(1 - misfit/spread)); math.Sqrt(spread/galerkinChecks) <= solverNoise*math.Abs(mean) {
			output.Value.Q2 = new(result.Undefined(reasonConstant))
		}
	}
	warnOf(found, poorAmong(qualities(found, names)), "the expansion is poor for %s, and so may be its moments and indices; raise degree, and modes if it is given")
}
