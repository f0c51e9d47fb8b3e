package page

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"alea/internal/analysis"
	"alea/internal/law"
	"alea/internal/report"
	"alea/internal/result"
)

const (
	// plottedOutputs is how many outputs of an analysis get plots of their own.
	plottedOutputs = 8
	shortVector    = analysis.ShortVector
)

// A section shows one analysis. What it holds follows from the fields of the result
// that are filled, and not from the method's name.
type section struct {
	ID, Name, Method string
	// Badge, Conclusions and Caveat open the page.
	Badge       string
	Conclusions []string
	Caveat      string
	// Basis says what the analysis rests on.
	Basis    string
	Warnings []string
	Groups   []group
	Terminal string

	found   *result.Analysis
	exhibit *analysis.Exhibit
	inputs  *law.Joint
}

// A vector is the components of one output. A scalar has one.
type vector struct {
	name       string
	components result.Map[*result.Output]
}

func newSection(index int, entry result.Entry[*result.Analysis], r *Report) *section {
	a := entry.Value
	s := &section{
		ID: fmt.Sprint("analysis-", index+1), Name: entry.Name, Method: a.Method, Basis: basis(a), Terminal: report.AnalysisText(entry.Name, a),
		found: a, exhibit: cmp.Or(r.Exhibits[entry.Name], new(analysis.Exhibit)), inputs: r.Campaign.Inputs,
	}
	for _, warning := range a.Warnings {
		s.Warnings = append(s.Warnings, stopped(warning))
	}
	if a.State == result.Inconclusive {
		s.Warnings = slices.Insert(s.Warnings, 0, "no conclusion: "+a.Reason+".")
	}
	vectors := vectorsOf(a.Outputs)
	s.conclude(vectors)
	g := s.probability()
	g.add(s.learning())
	s.add(g)
	s.add(s.explanation())
	s.outputs(vectors)
	return s
}

func (s *section) add(g group) {
	if len(g.Text)+len(g.Figures) > 0 {
		s.Groups = append(s.Groups, g)
	}
}

// count words a number of the points that the analysis evaluated.
func (s *section) count(points int) string {
	if s.found.Surrogate != nil {
		return report.Plural(points, "prediction")
	}
	return report.Plural(points, "run")
}

func vectorsOf(outputs result.Map[*result.Output]) (vectors []vector) {
	for _, entry := range outputs {
		if name, _, _ := strings.Cut(entry.Name, "["); len(vectors) == 0 || vectors[len(vectors)-1].name != name {
			vectors = append(vectors, vector{name: name})
		}
		vectors[len(vectors)-1].components.Add(entry.Name, entry.Value)
	}
	return vectors
}

func (s *section) outputs(vectors []vector) {
	plotted := 0
	for i, v := range vectors {
		if plotted >= plottedOutputs {
			s.add(s.furtherOutputs(vectors[i:]))
			break
		}
		if len(v.components) > shortVector {
			s.add(s.along(v))
			plotted++
			continue
		}
		for _, component := range v.components {
			s.add(s.output(component.Name, component.Value))
			plotted++
		}
	}
	if all := s.found.Aggregated; all != nil && len(s.found.Outputs) > 1 && report.AnyDefined(all.First) {
		g := group{Heading: "All outputs together", Text: []string{"Each output weighs as much as its variance, so these indices depend on the outputs' units."}}
		g.add(s.indices(*all, s.found.AggregatedHigher, func(a *result.Analysis) *result.Indices { return a.Aggregated })...)
		s.add(g)
	}
}

func (s *section) output(name string, o *result.Output) group {
	g := group{Heading: name, Text: s.findings(name, o)}
	if text := s.momentsText(name, o); text != "" && !slices.Contains(g.Text, text) {
		g.Text = append(g.Text, text)
	}
	if defined(o.Quantile) && o.Statement != "" {
		g.Text = append(g.Text, quantileText(name, o))
	}
	var notes []string
	for _, note := range report.OutputNotes(s.found, o) {
		if !strings.HasPrefix(note, "UNRELIABLE") { // the findings say so
			notes = append(notes, sentence(note))
		}
	}
	if len(notes) > 0 {
		g.Text = append(g.Text, strings.Join(notes, " "))
	}
	g.add(s.indices(o.Indices, o.Higher, func(a *result.Analysis) *result.Indices {
		if earlier, found := a.Outputs.Get(name); found {
			return &earlier.Indices
		}
		return nil
	})...)
	g.add(s.screening(name, o)...)
	g.add(s.validation(name, o), lengths(o), varianceSources(o), regressors(o), s.corrections(o), byLevel(name, o))
	g.add(shareBars("Importance factors", "Each input's share in the variance of the tangent plane at the means.", series{values: o.Importance}))
	g.add(association(o)...)
	g.add(s.distribution(name, o)...)
	g.add(s.scatter(name, o))
	return g
}

// furtherOutputs gives the outputs that have no plots a row each.
func (s *section) furtherOutputs(vectors []vector) group {
	t := &table{align: "ll", Head: []string{"output", "findings"}}
	for _, v := range vectors {
		if len(v.components) > shortVector {
			t.add(v.name, strings.Join(s.vectorFindings(v), " "))
			continue
		}
		for _, component := range v.components {
			t.add(component.Name, strings.Join(s.findings(component.Name, component.Value), " "))
		}
	}
	g := group{Heading: "Further outputs"}
	g.add(wide(tableFigure("", "To plot one of these, name it in the analysis's option outputs; that makes no new run.", t)))
	return g
}

func basis(a *result.Analysis) string {
	parts := []string{report.Plural(a.Runs, "run")}
	if a.Galerkin != nil {
		parts[0] = "No run of a simulator"
	}
	if a.Data != "" {
		parts[0] += " from " + a.Data
	}
	if a.State == result.Running {
		parts[0] += " so far"
	}
	if a.Failed > 0 {
		parts[0] += fmt.Sprintf(", of which %d failed", a.Failed)
	}
	for _, option := range [][2]string{{"sampler", a.Sampler}, {"estimator", a.Estimator}, {"around", a.Around}} {
		if option[1] != "" {
			parts = append(parts, option[0]+": "+option[1])
		}
	}
	if a.Confidence > 0 {
		parts = append(parts, "intervals at "+report.Percent(a.Confidence)+" confidence")
		if a.Interval != "" {
			parts[len(parts)-1] += " (" + a.Interval + ")"
		}
	}
	return strings.Join(append(parts, report.MethodNotes(a)...), "; ") + "."
}

// sortedBy puts the largest first, and NaN last.
func sortedBy[S ~[]E, E any](list S, size func(E) float64) S {
	return slices.SortedStableFunc(slices.Values(list), func(a, b E) int { return cmp.Compare(size(b), size(a)) })
}
