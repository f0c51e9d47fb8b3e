package analysis

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"alea/internal/document"
	"alea/internal/plan"
	"alea/internal/result"
	"alea/internal/run"
	"alea/internal/surrogate"
)

const (
	maxSurfaceDegree, maxSurfaceTerms = 12, 2000
	// The runs are held in memory, and so is a number for each run and term.
	maxSurfaceNumbers = 25_000_000
)

// responseSurface fits a polynomial of the inputs by least squares (Box and Wilson 1951).
type responseSurface struct {
	common
	sampling sampling
	degree   int
	terms    []monomial
	// flat names the inputs that a table gives too few values for the degree.
	flat []string
}

func decodeResponseSurface(options *document.Node, problem Problem) Method {
	m := &responseSurface{common: decodeCommon(options, problem, "samples", "sampler", "replicates", "degree", "interactions")}
	m.degree = options.Get("degree").Int(2, 1, maxSurfaceDegree)
	variables := m.variables()
	if len(variables) == 0 {
		options.Get("method").Errorf("a response surface needs an input that varies, and is not a seed")
		return m
	}
	if m.terms = monomials(variables, m.degree, options.Get("interactions").Bool(true), maxSurfaceTerms); len(m.terms) > maxSurfaceTerms {
		options.Get("degree").Errorf("degree %d on %d inputs makes more than %d terms; lower it, set interactions: false, or use method: chaos, which keeps only the terms that matter",
			m.degree, len(variables), maxSurfaceTerms)
		return m
	}
	m.decodeSample(options)
	return m
}

func (m *responseSurface) decodeSample(options *document.Node) {
	terms, blamed := len(m.terms), options.Get("samples")
	if given := m.problem.given; given != nil {
		m.sampling = givenSampling(plan.Sampler{Kind: plan.Random}, m.problem, given.anyPoints(options, minSamples))
		given.warnOfCopies(m.problem.Inputs, m.sampling.Size)
		if !blamed.Present() {
			blamed = given.option
		}
	} else if m.sampling = decodeSampling(options, m.problem, m.maxRuns, 1); !blamed.Present() {
		m.sampling.asked = m.sampling.evenSize(max(3*terms, 32))
		m.sampling.Size, blamed = min(m.sampling.asked, m.maxRuns), options.Get("max_runs")
	}
	switch runs := m.sampling.Size; {
	case runs <= terms:
		blamed.Errorf("%d runs cannot both fit %d terms and show the error; give at least %d runs, and better %d, or lower degree", runs, terms, terms+1, 2*terms)
	case runs > maxSurfaceNumbers/(terms+len(m.problem.Inputs.Inputs())):
		blamed.Errorf("%d runs of %d terms are too many to hold in memory; lower samples or degree", runs, terms)
	}
}

// Cost implements Method.
func (m *responseSurface) Cost() Cost {
	cost := Cost{Runs: m.sampling.Size, Detail: fmt.Sprintf("for %d terms of degree up to %d", len(m.terms), m.degree), Notes: m.sampling.notes()}
	if m.sampling.Size < 2*len(m.terms) {
		cost.Notes = append(cost.Notes, fmt.Sprintf("%d runs are few for %d terms; twice as many runs as terms give a steadier fit", m.sampling.Size, len(m.terms)))
	}
	return cost
}

// Run implements Method.
func (m *responseSurface) Run(ctx context.Context, session Session) (*result.Analysis, error) {
	_, found, err := m.Fit(ctx, session)
	return found, err
}

var errSurfaceTooLarge = errors.New("the outputs are too many to hold in memory; select some with outputs, or lower samples")

// Fit implements Fitter. Least squares give the same bits each time, so nothing is recorded.
func (m *responseSurface) Fit(ctx context.Context, session Session) (*Fitted, *result.Analysis, error) {
	reader, request := m.newRowReader(), requestOf(m.sampling.A(m.problem.Inputs))
	request.Span.End = m.sampling.Size
	f := &surfaceFit{responseSurface: m}
	err := session.Evaluate(ctx, request, func(blocks []run.Block) error {
		return reader.read(blocks, func(index int, values []float64) error {
			return f.add(blocks[0].Inputs.Row(index-blocks[0].First), values)
		})
	})
	found := &result.Analysis{Method: "response-surface", State: result.Running, Warnings: []string{}, Confidence: m.confidence, Sampler: m.sampling.Kind}
	found.Warnings = append(found.Warnings, cutNote(m.sampling.Size, m.sampling.asked)...)
	reason := reader.account(found, 1, m.sampling.Size, m.maxFailed)
	switch {
	case errors.Is(err, errSurfaceTooLarge):
		found.Runs, found.Samples, reason = 0, 0, err.Error()
	case err != nil:
		return nil, found, err
	case reason == "" && f.points.Rows <= len(m.terms):
		reason = fmt.Sprintf("the %d runs that succeeded cannot both fit %d terms and show the error; raise samples, or lower degree", f.points.Rows, len(m.terms))
	}
	if reason != "" {
		found.State, found.Reason = result.Inconclusive, reason
		return nil, found, nil
	}
	if err := f.solve(ctx); err != nil {
		return nil, found, err
	}
	found.State = result.Finished
	f.report(found, reader.Shape.Components())
	return f.function(reader.Shape), found, nil
}

// A surfaceFit is a response surface under way.
type surfaceFit struct {
	*responseSurface
	points run.Matrix
	// responses has the values of each output component.
	responses  [][]float64
	coding     []result.Coding
	regression surrogate.Regression
	surfaces   []surrogate.Surface
}

func (f *surfaceFit) add(point, values []float64) error {
	if len(values)*f.sampling.Size > maxSurfaceNumbers {
		return errSurfaceTooLarge
	}
	if f.responses == nil {
		f.responses = make([][]float64, len(values))
	}
	appendRow(&f.points, point)
	for i, y := range values {
		f.responses[i] = append(f.responses[i], y)
	}
	return nil
}

func (f *surfaceFit) solve(ctx context.Context) error {
	for input := range f.points.Columns {
		values := columnOf(f.points, input)
		low, high := slices.Min(values), slices.Max(values)
		f.coding = append(f.coding, result.Coding{Centre: low/2 + high/2, HalfRange: high/2 - low/2})
	}
	for number, term := range f.terms {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		column := make([]float64, f.points.Rows)
		for i := range column {
			column[i] = term.at(f.points.Row(i), f.coding)
		}
		f.regression.Add(number, column)
	}
	for _, response := range f.responses {
		f.surfaces = append(f.surfaces, f.regression.Fit(response))
	}
	return nil
}

// freedom is the degrees of freedom of the residual.
func (f *surfaceFit) freedom() int { return f.points.Rows - len(f.regression.Kept) }

// function gives as its spread the standard error of a new run, as regression has it.
func (f *surfaceFit) function(layout run.Layout) *Fitted {
	terms, kept, coding, surfaces := f.terms, f.regression.Kept, f.coding, f.surfaces
	leverage, freedom := f.regression.Leverage(), float64(f.freedom())
	eachRow := func(use func(row, outputs []float64)) func(points, outputs run.Matrix) {
		return func(points, outputs run.Matrix) {
			row := make([]float64, len(kept))
			for i := range points.Rows {
				for j, number := range kept {
					row[j] = terms[number].at(points.Row(i), coding)
				}
				use(row, outputs.Row(i))
			}
		}
	}
	return &Fitted{
		Layout: layout,
		Predict: eachRow(func(row, outputs []float64) {
			for j := range surfaces {
				outputs[j] = surfaces[j].At(row)
			}
		}),
		Spread: eachRow(func(row, outputs []float64) {
			inflation := 1 + leverage(row)
			for j := range surfaces {
				outputs[j] = surfaces[j].Unit * math.Sqrt(surfaces[j].Residual/freedom*inflation)
			}
		}),
	}
}
