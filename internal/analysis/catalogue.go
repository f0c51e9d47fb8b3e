package analysis

import (
	"slices"
	"strings"

	"alea/internal/document"
)

// A catalogue decodes each analysis of a file once, when it is first needed, so that
// one may name another wherever that is written.
type catalogue struct {
	problem Problem
	// methods and build stand for the table of methods, which cannot refer to itself.
	methods []string
	build   func(method string, options *document.Node, problem *Problem) Method
	entries map[string]*catalogued
	// open lists the analyses that are being decoded, each for the one before it.
	open []string
}

type catalogued struct {
	Analysis
	// outputs are those of the source of its runs.
	outputs []string
	// shared is set once another analysis uses this one's fit.
	shared *sharedFit
}

func (c *catalogue) decode(options *document.Node) *catalogued {
	if entry, done := c.entries[options.Key()]; done {
		return entry
	}
	entry := &catalogued{Analysis: Analysis{Name: options.Key()}}
	c.entries[entry.Name], c.open = entry, append(c.open, entry.Name)
	options.About("analysis " + entry.Name).Entries()
	if entry.MethodName = options.Require("method").OneOf("", c.methods...); entry.MethodName != "" {
		problem := c.problem
		entry.Method = c.build(entry.MethodName, options, &problem)
		entry.outputs = problem.Outputs
	}
	c.open = c.open[:len(c.open)-1]
	return entry
}

// surrogate returns the fit of the analysis that an option names. It returns nil
// after an error, which may be in that analysis.
func (c *catalogue) surrogate(option *document.Node, wanted string) *sharedFit {
	name := option.Text("")
	options := c.problem.Analyses.Get(name)
	if !options.Present() {
		var names []string
		for _, other := range c.problem.Analyses.Entries() {
			names = append(names, other.Key())
		}
		option.Errorf("%s must name an analysis of this file, such as fit: {method: chaos}; got %q%s", option.Key(), name, document.Suggest(name, names))
		return nil
	}
	if at := slices.Index(c.open, name); at >= 0 {
		option.Errorf("an analysis cannot rest on itself: %s needs %s", strings.Join(c.open[at:], " needs "), name)
		return nil
	}
	entry := c.decode(options)
	fitter, fits := entry.Method.(Fitter)
	switch {
	case entry.Method == nil || options.Failed():
		return nil
	case !fits:
		option.Errorf("%s must name %s, and %s is not one: method %s fits no function, as chaos, kriging and response-surface do", option.Key(), wanted, name, entry.MethodName)
		return nil
	case entry.shared == nil:
		entry.shared = &sharedFit{Fitter: fitter, name: name}
		for _, s := range decodeSelectors(options.Get("outputs"), entry.outputs) {
			entry.shared.outputs = append(entry.shared.outputs, s.String())
		}
		entry.Method = entry.shared
	}
	return entry.shared
}
