// Package analysis holds the methods. Each is plain sequential code that plans
// points, asks an Evaluator, and estimates. None knows how to resume: run again,
// it asks for the same points, and the evaluator recalls them.
package analysis

import (
	"context"
	"maps"
	"slices"

	"alea/internal/document"
	"alea/internal/law"
	"alea/internal/result"
)

// Problem is what the analyses of a campaign have in common.
type Problem struct {
	Seed   int
	Inputs *law.Joint
	// Outputs are the model's outputs by name, a vector counting as one.
	Outputs []string
	// Analyses is the file's section of that name, for an analysis that builds on
	// another. It decodes and runs that one again, and the store answers.
	Analyses *document.Node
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

// methods decode their own options, noting errors in the document.
var methods = map[string]func(options *document.Node, problem Problem) Method{
	"sobol":       decodeSobol,
	"monte-carlo": decodeMonteCarlo,
	"importance":  decodeImportance,
	"subset":      decodeSubset,
	"particles":   decodeParticles,
	"form":        decodeForm,
	"quantile":    decodeQuantile,
}

// Decode reads the analyses of a campaign file, noting errors in the document.
func Decode(section *document.Node, problem Problem) []Analysis {
	var analyses []Analysis
	problem.Analyses = section
	for _, options := range section.Entries() {
		options.About("analysis " + options.Key()).Entries()
		name := options.Require("method").OneOf("", slices.Sorted(maps.Keys(methods))...)
		if name != "" {
			analyses = append(analyses, Analysis{options.Key(), name, methods[name](options, problem)})
		}
	}
	return analyses
}
