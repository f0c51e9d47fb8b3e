package analysis

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"alea/internal/document"
	"alea/internal/estimators"
	"alea/internal/result"
	"alea/internal/run"
)

// design runs a fixed set of points. The runs are its product; it adds each output's
// extremes, and for two levels the effects.
type design struct {
	common
	about  result.Design
	runs   int
	detail string
	notes  []string
	parts  []designPart
	// choose, if set, makes the parts, which are costly, and completes the description.
	choose func(decisions Decisions, about *result.Design) ([]designPart, error)
	// contrasts, for two levels, gives the terms, whose factors are those of about.Ranges.
	contrasts func() *estimators.Contrasts
	// place, for a table, says where the point of a run stands in it.
	place func(number int) string
}

// A designKind plans a design from its own options, noting errors in the document.
type designKind struct {
	plan    func(d *design, options *document.Node)
	options []string
}

var designKinds = map[string]designKind{
	"factorial":       {(*design).planFactorial, []string{"inputs", "tail", "levels", "order"}},
	"fractional":      {(*design).planFractional, []string{"inputs", "tail", "resolution", "runs", "generators", "order"}},
	"plackett-burman": {(*design).planPlackettBurman, []string{"inputs", "tail", "foldover"}},
	"rechtschaffner":  {(*design).planRechtschaffner, []string{"inputs", "tail"}},
	"composite":       {(*design).planComposite, []string{"inputs", "tail", "star", "resolution", "runs", "generators"}},
	"lhs":             {(*design).planHypercube, []string{"samples", "criterion", "swaps"}},
	"table":           {(*design).planTable, []string{"table", "others"}},
}

func decodeDesign(options *document.Node, problem Problem) Method {
	name := anySpelling(options.Require("kind"), "", slices.Sorted(maps.Keys(designKinds))...)
	if name == "" {
		return nil
	}
	kind := designKinds[name]
	d := &design{about: result.Design{Kind: name}}
	d.common = decodeCommon(options, problem, append([]string{"kind"}, kind.options...)...)
	kind.plan(d, options)
	d.checkWholeCost(options, d.runs)
	return d
}

func (d *design) addParts(parts ...designPart) {
	for _, part := range parts {
		d.parts, d.runs = append(d.parts, part), d.runs+part.size
	}
}

// Cost implements Method.
func (d *design) Cost() Cost { return Cost{Runs: d.runs, Detail: d.detail, Notes: d.notes} }

// Run implements Method.
func (d *design) Run(ctx context.Context, session Session) (*result.Analysis, error) {
	r := designRun{design: d, reader: d.newPartReader(), parts: d.parts, about: d.about}
	var err error
	if d.choose != nil {
		r.parts, err = d.choose(session.Decisions, &r.about)
	}
	if d.contrasts != nil {
		r.sums = d.contrasts().Sums()
	}
	if session.Expect(d.runs); err == nil {
		err = r.reader.readParts(ctx, session, r.parts, r.add)
	}
	return settleState(r.conclude(), err)
}

// designRun is a design under way.
type designRun struct {
	*design
	reader *partReader
	parts  []designPart
	about  result.Design
	sums   *estimators.ContrastSums
	// lowest and highest have an entry for each output component.
	lowest, highest []numberedValue
}

type numberedValue struct {
	number int
	value  float64
}

func (r *designRun) add(number int, outputs []float64) {
	for i, value := range outputs {
		switch seen := (numberedValue{number, value}); {
		case i == len(r.lowest):
			r.lowest, r.highest = append(r.lowest, seen), append(r.highest, seen)
		case value < r.lowest[i].value:
			r.lowest[i] = seen
		case value > r.highest[i].value:
			r.highest[i] = seen
		}
	}
	if r.sums != nil {
		r.sums.Add(number, outputs)
	}
}

func (r *designRun) runName(number int) string {
	if len(r.parts) == r.runs {
		return run.ID{Stream: r.parts[number].stream}.String()
	}
	part := 0
	for ; number >= r.parts[part].size; part++ {
		number -= r.parts[part].size
	}
	return run.ID{Stream: r.parts[part].stream, Index: number}.String()
}

func (r *designRun) extreme(seen numberedValue) *result.Extreme {
	extreme := &result.Extreme{Value: seen.value, Run: r.runName(seen.number)}
	if r.place != nil {
		extreme.Place = r.place(seen.number)
	}
	return extreme
}

func (r *designRun) conclude() *result.Analysis {
	name := r.runName
	if r.place != nil {
		name = r.place
	}
	found := r.reader.begin("design", r.notes, name)
	found.Design = &r.about
	if found.Reason = r.tooManyLost(len(r.reader.lost), r.runs, "points"); r.reader.complete() == 0 {
		found.Reason = "no run gave the outputs"
	}
	if found.Reason != "" {
		return found
	}
	for i, name := range r.reader.Shape.Components() {
		output := &result.Output{}
		output.Lowest, output.Highest = r.extreme(r.lowest[i]), r.extreme(r.highest[i])
		found.Outputs.Add(name, output)
	}
	if r.sums != nil && r.reader.Rows == r.runs {
		r.reportEffects(found)
	}
	return found
}

func (r *designRun) reportEffects(found *result.Analysis) {
	const poorFit = 0.7
	fits, separate := r.sums.Estimate()
	if !separate {
		found.Reason = fmt.Sprintf("the %d usable runs do not separate the %d effects; mend the others, or choose a larger design", r.reader.complete(), len(r.sums.Terms)-1)
		return
	}
	if r.reader.dropped() > 0 {
		found.Warnf("the effects are fitted to the usable runs, so they include other interactions than those of the whole design")
	}
	r.reportAliases()
	var unmoved, poor []string
	for i, fit := range fits {
		name, output := found.Outputs[i].Name, found.Outputs[i].Value
		for t, term := range r.sums.Terms[1:] {
			output.Effect.Add(r.termName(term.Factors), result.Value(fit.Values[1+t]))
		}
		if !math.IsNaN(fit.R2) {
			output.R2 = new(result.Value(fit.R2))
		}
		if fit.R2 < poorFit {
			poor = append(poor, name)
		}
		if output.Lowest.Value == output.Highest.Value {
			unmoved = append(unmoved, name)
		}
	}
	warnOfUnmoved(found, unmoved)
	if len(poor) > 0 {
		found.Warnf("R² is below %g for %s: the assumption that other interactions are small fails; use a design with more of them, or method morris", poorFit, listSome(poor))
	}
}

// reportAliases keeps each term's heaviest aliases.
func (r *designRun) reportAliases() {
	const most = 50
	for _, term := range r.sums.Terms[1:] {
		aliases := r.sums.Aliases(term)
		slices.SortStableFunc(aliases, func(a, b estimators.Alias) int { return cmp.Compare(math.Abs(b.Weight), math.Abs(a.Weight)) })
		var named result.Map[float64]
		for _, alias := range aliases[:min(len(aliases), most)] {
			named.Add(r.termName(alias.Factors), alias.Weight)
		}
		if len(named) > 0 {
			r.about.Aliases.Add(r.termName(term.Factors), named)
		}
	}
}

func (r *designRun) termName(factors []int) string {
	var names []string
	for _, factor := range factors {
		names = append(names, r.about.Ranges[factor].Name)
	}
	return strings.Join(names, ",")
}
