package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"alea/internal/result"
	"alea/internal/run"
)

// conclude reports what the cuts show, and once the search has ended, whether they
// bear out the assumptions.
func (r *bifurcationRun) conclude(outOfRuns, ended bool) *result.Analysis {
	found := r.reader.begin("bifurcation", r.notes, func(number int) string { return run.ID{Stream: r.streams[number]}.String() })
	found.Design = describeRanges(r.kind, r.ranges, slices.Sorted(slices.Values(r.order)))
	if r.limits == nil {
		found.Reason = "a run failed with every input at an end of its range, and the search starts from those two; mend it, or narrow the ranges with tail"
		return found
	}
	groups := r.groups()
	var unmoved, contrary, unexplained, even, unresolved []string
	for component, name := range r.reader.Shape.Components() {
		output, against := r.sift(groups, component)
		found.Outputs.Add(name, &result.Output{ScreeningOutput: output})
		unresolved = append(unresolved, output.Unresolved...)
		if len(against) > 0 {
			contrary = append(contrary, fmt.Sprintf("%s (%s)", name, listSome(against)))
		}
		if miss := r.worstMiss(groups, component); miss > r.limits[component] {
			unexplained = append(unexplained, fmt.Sprintf("%s (off by %.4g)", name, miss))
		}
		switch least, most := r.rangeSeen(component); {
		case least == most:
			unmoved = append(unmoved, name)
		case r.mirror && len(output.Active)+len(output.Unresolved) == 0 && most-least > 2*r.limits[component]:
			even = append(even, name)
		}
	}
	if !ended {
		return found
	}
	warnOfUnmoved(found, unmoved)
	warnOf(found, contrary, "the assumption of known signs fails for %s: such inputs may cancel others, which are then missed; correct the list decreasing")
	warnOf(found, even, "%s varies between the runs, yet no input is active: the assumption of small interactions fails, or the effects are many and small; use method morris")
	if len(unexplained) > 0 {
		remedy := "add mirror: true, "
		if r.mirror {
			remedy = ""
		}
		found.Warnf("the effects found do not predict the check runs of %s: the assumption of known signs or of small interactions fails, and active inputs may be missed; correct the list decreasing, %sor use method morris",
			listSome(unexplained), remedy)
	}
	switch unresolved = slices.Compact(slices.Sorted(slices.Values(unresolved))); {
	case outOfRuns:
		found.Reason = fmt.Sprintf("max_runs is reached with %d inputs still in active groups (%s); raise it to go on", len(unresolved), listSome(unresolved))
	case len(unresolved) > 0:
		found.Warnf("failed runs keep %s in active groups that could not be split", listSome(unresolved))
		if found.Reason = r.tooManyLost(len(unresolved), len(r.order), "inputs"); found.Reason != "" {
			found.Outputs = nil
		}
	}
	return found
}

// sift gives the effects of the inputs that stand alone, and lists the active ones
// that act against their stated direction.
func (r *bifurcationRun) sift(groups []screenedGroup, component int) (output result.ScreeningOutput, contrary []string) {
	output = result.ScreeningOutput{Active: []string{}, ActiveAbove: new(result.Value(r.limits[component]))}
	effects := map[string]float64{}
	for _, group := range groups {
		active, effect := r.isActive(group, component), group.effects[component]
		for _, dimension := range r.order[group.first:group.end] {
			name := r.ranges.Input(dimension).Name
			if group.end-group.first > 1 {
				if active {
					output.Unresolved = append(output.Unresolved, name)
				}
				continue
			}
			if effects[name] = effect; r.decreasing[dimension] {
				effects[name] = -effect
			}
			if active {
				output.Active = append(output.Active, name)
			}
			if active && effect < 0 {
				contrary = append(contrary, name)
			}
		}
	}
	for _, name := range r.ranges.Inputs.Names() {
		if effect, alone := effects[name]; alone {
			output.Effect.Add(name, result.Value(effect))
		}
	}
	slices.SortStableFunc(output.Active, func(a, b string) int { return cmp.Compare(math.Abs(effects[b]), math.Abs(effects[a])) })
	return output, contrary
}

// worstMiss is the most by which a probe's response lies outside what the
// assumptions allow: that each group adds a part of its effect, from none to all.
func (r *bifurcationRun) worstMiss(groups []screenedGroup, component int) (worst float64) {
	for _, probe := range r.probes {
		response := r.response(probe)
		if response == nil {
			continue
		}
		var least, most float64
		for _, group := range groups {
			states, effect := []byte(probe[group.first:group.end]), group.effects[component]
			switch {
			case !slices.Contains(states, '0'):
				least, most = least+effect, most+effect
			case slices.Contains(states, '1'):
				least, most = least+min(0, effect), most+max(0, effect)
			}
		}
		rise := response[component] - r.response(r.cut(0))[component]
		worst = max(worst, least-rise, rise-most)
	}
	return worst
}
