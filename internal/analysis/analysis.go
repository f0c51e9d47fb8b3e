// Package analysis holds the methods. Each is plain sequential code that plans
// points, asks an Evaluator, and estimates. None knows how to resume: run again,
// it asks for the same points, and the evaluator recalls them.
package analysis

import (
	"context"
	"maps"
	"slices"
	"strings"

	"alea/internal/document"
	"alea/internal/galerkin"
	"alea/internal/law"
	"alea/internal/result"
)

// Problem is what the analyses of a campaign have in common.
type Problem struct {
	Seed   int
	Inputs *law.Joint
	// Readers names, for a constant, an input that is a formula of it.
	Readers map[string]string
	// Outputs are the model's outputs by name, a vector counting as one.
	Outputs []string
	// Analyses is the file's section of that name, for an analysis that builds on
	// another. It decodes and runs that one again, and the store answers.
	Analyses *document.Node
	// ReadData reads the table that an option names. It notes any error there, and
	// then returns nil.
	ReadData func(option *document.Node) *Data
	// ReadPoints is ReadData for a table of points to run, which has only inputs.
	// With partial, an input that has no column is NaN.
	ReadPoints func(option *document.Node, partial bool) *Data
	// DecodeLaw reads a law as one under inputs is read. It notes any error there,
	// and then returns false.
	DecodeLaw func(option *document.Node) (law.Input, bool)
	// ReadVariant decodes a model that an analysis runs in place of the campaign's.
	// It returns the name that ends that model's streams. The key is unique in the file.
	ReadVariant func(model *document.Node, key string) string
	// ReadMatrix reads the Matrix Market file that an option names. It notes any
	// error there, and then returns nil.
	ReadMatrix func(option *document.Node) *galerkin.Sparse
	// given is set for an analysis with the option data.
	given *given
	// catalogue has the other analyses, decoded.
	catalogue *catalogue
}

// Method is an analysis with its options decoded.
type Method interface {
	// Cost says how many runs the method needs.
	Cost() Cost
	// Run always returns a result. With an error, that is what is known so far,
	// in the state result.Running.
	Run(ctx context.Context, session Session) (*result.Analysis, error)
}

// Cost is what an analysis will spend, not counting the runs that it shares.
type Cost struct {
	Runs int
	// AtMost says that the method may stop sooner.
	AtMost bool
	// Detail explains the count, as in "1024 rows of 8 runs".
	Detail string
	// Notes advise on the options.
	Notes []string
}

// Analysis is one entry of a campaign's analyses.
type Analysis struct {
	Name       string
	MethodName string
	Method
}

// A kind is a method's entry in the table.
type kind struct {
	// decode reads the method's options, noting errors in the document.
	decode func(options *document.Node, problem Problem) Method
	// takesData says that the method can use runs that it did not choose.
	takesData bool
}

var methods = map[string]kind{
	"sobol":            {decodeSobol, true},
	"monte-carlo":      {decodeMonteCarlo, true},
	"importance":       {decodeImportance, false},
	"subset":           {decodeSubset, false},
	"particles":        {decodeParticles, false},
	"form":             {decodeForm, false},
	"quantile":         {decodeQuantile, true},
	"oat":              {decodeOneAtATime, false},
	"morris":           {decodeMorris, false},
	"bifurcation":      {decodeBifurcation, false},
	"correlation":      {decodeCorrelation, true},
	"fast":             {decodeFAST, false},
	"mckay":            {decodeMcKay, false},
	"moments":          {decodeMoments, true},
	"taylor":           {decodeTaylor, false},
	"quadrature":       {decodeQuadrature, false},
	"design":           {decodeDesign, false},
	"multilevel":       {decodeMultilevel, false},
	"chaos":            {decodeChaos, true},
	"kriging":          {decodeKriging, true},
	"response-surface": {decodeResponseSurface, true},
	"active-kriging":   {decodeActiveKriging, false},
	"galerkin":         {decodeGalerkin, false},
}

// Decode reads the analyses of a campaign file, noting errors in the document.
func Decode(section *document.Node, problem Problem) []Analysis {
	problem.Analyses = section
	problem.catalogue = &catalogue{methods: slices.Sorted(maps.Keys(methods)), build: decodeMethod, entries: map[string]*catalogued{}}
	problem.catalogue.problem = problem
	for _, options := range section.Entries() {
		problem.catalogue.decode(options)
	}
	var analyses []Analysis
	for _, options := range section.Entries() {
		if entry := problem.catalogue.entries[options.Key()]; entry.MethodName != "" {
			analyses = append(analyses, entry.Analysis)
		}
	}
	return analyses
}

// decodeMethod puts a method on the source of its runs, and leaves that source's
// outputs in problem. It may return nil once it has noted an error.
func decodeMethod(name string, options *document.Node, problem *Problem) Method {
	switch data, surrogate := options.Get("data"), options.Get("surrogate"); {
	case name == galerkinName:
		method := methods[name].decode(options, *problem)
		if solver, sound := method.(*stochasticGalerkin); sound {
			problem.Outputs = solver.outputNames()
		}
		return method
	case data.Present() && surrogate.Present():
		surrogate.KeyErrorf("data and surrogate both replace the model; give data to the analysis that fits the surrogate")
	case surrogate.Present():
		return decodeOnSurrogate(name, options, problem)
	case !data.Present() && len(problem.Outputs) == 0:
		options.Get("method").Errorf("there is no model to run; add one to the file, or give this analysis past runs, as in data: runs.csv")
	case !data.Present():
		return methods[name].decode(options, *problem)
	case name == "design":
		data.KeyErrorf("data is for runs that were made already; to run the points of a table, write kind: table and table: FILE")
	case !methods[name].takesData:
		data.KeyErrorf("method %s chooses its own points, so it cannot use those of a table", name)
	case decodeGiven(options, problem):
		method := onData{methods[name].decode(options, *problem), problem.given}
		return keepFitter(method, method.Method)
	}
	return nil
}

// NeedsNoModel reports whether an analysis brings its own source of outputs.
func NeedsNoModel(options *document.Node) bool {
	return options.IsMapping() && (options.Get("data").Present() || hasMethod(options, galerkinName))
}

// hasMethod reads the method as OneOf does, and leaves a wrong one to be noted there.
func hasMethod(options *document.Node, name string) bool {
	return strings.EqualFold(strings.TrimSpace(options.Get("method").Text("")), name)
}
