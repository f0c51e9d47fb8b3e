package analysis

import (
	"fmt"
	"math"
	"slices"

	"alea/internal/document"
	"alea/internal/galerkin"
	"alea/internal/orthogonal"
	"alea/internal/surrogate"
)

const galerkinName = "galerkin"

const (
	maxGalerkinDegree, maxGalerkinTerms, maxModes = 30, 5000, 200
	// The solver holds four arrays of up to maxGalerkinNumbers, and a factor of up to maxEnvelope.
	maxGalerkinNumbers, maxEnvelope = 10_000_000, 40_000_000
	maxGalerkinOutputs              = 20_000
)

// stochasticGalerkin solves a linear system whose matrices and loads have random factors.
// The variables of its basis are the varying inputs.
type stochasticGalerkin struct {
	problem Problem
	linearSystem
	outputs []selector
	degree  int
	// modes is 0 for the full solution.
	modes   int
	basis   surrogate.Basis
	indices expansionIndices
}

func decodeGalerkin(options *document.Node, problem Problem) Method {
	options.Keys("method", "system", "degree", "modes", "order", "groups", "outputs", "confidence", "max_runs", "max_failed")
	for _, key := range []string{"confidence", "max_runs", "max_failed"} {
		if options.Get(key).Present() {
			options.Get(key).Warnf("%s has no effect, since method galerkin makes no run and draws no sample", key)
		}
	}
	m := &stochasticGalerkin{
		problem: problem, linearSystem: decodeSystem(options.Require("system"), problem), indices: decodeExpansionIndices(options, problem.Inputs),
		degree: options.Get("degree").Int(4, 1, maxGalerkinDegree), modes: options.Get("modes").Int(0, 1, maxModes),
	}
	if options.Get("system").Failed() || !options.Get("system").Present() {
		return nil
	}
	m.outputs = decodeSelectors(options.Get("outputs"), m.outputNames())
	if !options.Failed() {
		m.decodeBasis(options)
	}
	if !options.Failed() {
		m.checkSize(options)
	}
	return m
}

// decodeBasis gives no degree to an input that no factor reads.
func (m *stochasticGalerkin) decodeBasis(options *document.Node) {
	inputs := m.problem.Inputs
	dependent := slices.Concat(inputs.DependentBlocks()...)
	truncation := surrogate.Truncation{Degree: m.degree, Norm: 1, Limits: make([]int, len(inputs.Varying()))}
	for v, position := range inputs.Varying() {
		input, family := inputs.Inputs()[position], orthogonal.Legendre(0)
		if slices.ContainsFunc(slices.Concat(m.thetas, m.phis), func(f systemFactor) bool { return slices.Contains(f.Variables, v) }) {
			var err error
			if family, err = orthogonal.New(input.Law); err != nil || slices.Contains(dependent, position) {
				options.Get("method").Errorf("method galerkin needs independent inputs, and %s is not; write the factors in terms of independent ones", input.Name)
				return
			}
			if truncation.Limits[v] = min(family.Degree(), family.MaxNodes()-1); truncation.Limits[v] < 1 {
				options.Get("method").Errorf("the law of %s has too few moments or values for an expansion; truncate it, or make it a constant", input.Name)
				return
			}
		}
		m.basis.Families = append(m.basis.Families, family)
	}
	switch size := truncation.Size(); {
	case size == 1:
		options.Get("system").Errorf("no factor depends on an input that varies, so there is nothing to expand")
	case size > maxGalerkinTerms:
		options.Get("degree").Errorf("degree %d makes more than %d terms, which is too large; lower it", m.degree, maxGalerkinTerms)
	default:
		m.basis.Terms = truncation.Terms()
	}
}

// checkSize refuses what would not fit in memory, or never end.
func (m *stochasticGalerkin) checkSize(options *document.Node) {
	for i, f := range slices.Concat(m.thetas, m.phis) {
		if !f.Affordable(m.basis, i < len(m.thetas)) {
			f.option.Errorf("a factor of %d inputs is too large to integrate at degree %d; split a sum into several entries with the same file, or lower degree", len(f.Variables), m.degree)
		}
	}
	unknowns, terms, selected := m.unknowns(), len(m.basis.Terms), selectFrom(m.layout, m.outputs)
	m.Envelope = galerkin.NewEnvelope(m.Matrices)
	switch width := len(selected.columns); {
	case selected.lacks != "":
		options.Get("outputs").Errorf("there is no %s; the system has %d unknowns, counted from 0", selected.lacks, unknowns)
	case m.Envelope.Size > maxEnvelope:
		options.Get("system").Errorf("the system is too large: the factor of its mean matrix needs %s, and the limit is %s; coarsen it, or run its solver as a model, with method: chaos",
			megabytes(m.Envelope.Size), megabytes(maxEnvelope))
	case m.modes == 0 && unknowns*terms > maxGalerkinNumbers:
		options.Get("degree").Errorf("%d unknowns with %d terms each are too large: they need %s, and the limit is %s; lower degree, or give modes: 10",
			unknowns, terms, megabytes(4*unknowns*terms), megabytes(4*maxGalerkinNumbers))
	case m.modes*unknowns > 4*maxGalerkinNumbers:
		options.Get("modes").Errorf("%d modes of %d unknowns are too large to hold in memory; lower modes", m.modes, unknowns)
	case width > maxGalerkinOutputs || width*terms > maxGalerkinNumbers || width*len(m.indices.partition.Sets) > maxIndices:
		options.Get("outputs").Errorf("%d output components are too many for a result; select some, as in outputs: [\"u[0]\"], or define some under system", width)
	}
}

func megabytes(numbers int) string { return fmt.Sprintf("%.0f MB", math.Ceil(8e-6*float64(numbers))) }

// Cost implements Method.
func (m *stochasticGalerkin) Cost() Cost {
	cost := Cost{Detail: fmt.Sprintf("it solves for %d unknowns with %d terms each", m.unknowns(), len(m.basis.Terms))}
	if m.modes > 0 {
		cost.Detail += fmt.Sprintf(", in up to %d modes", m.modes)
	}
	return cost
}
