package analysis

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"

	"alea/internal/random"
	"alea/internal/result"
)

// A switching has a '1' for each input, in the order of the search, that is at the
// end which should raise the output, and a '0' for each at the other.
type switching string

func (s switching) opposite() switching {
	return switching(strings.Map(func(r rune) rune { return '0' + '1' - r }, string(s)))
}

// bifurcationRun is a search under way.
type bifurcationRun struct {
	*bifurcation
	session Session
	reader  *partReader
	// made has the outputs of each switching that was run; nil if it failed.
	made map[switching][]float64
	// streams names the runs, by number.
	streams []string
	// cuts are those that were run, rising, and probes the switchings that check the assumptions.
	cuts   []int
	probes []switching
	// limits has, for each output component, the effect above which a group is active.
	limits []float64
}

// A screenedGroup is the stretch of the order between two usable cuts.
type screenedGroup struct {
	first, end int
	effects    []float64 // by output component
	// failed lists the cuts within it that could not be used.
	failed []int
}

// maxFailedCuts is how many failed cuts make the search give up a group.
const maxFailedCuts = 3

// Run implements Method.
func (b *bifurcation) Run(ctx context.Context, session Session) (*result.Analysis, error) {
	r := &bifurcationRun{bifurcation: b, session: session, reader: b.newPartReader(), made: map[switching][]float64{}}
	for check := range b.checks {
		key, states := random.NewKey(b.problem.Seed, "bifurcation").Derive(check), make([]byte, len(b.order))
		for i := range states {
			states[i] = '0' + byte(key.Below(i, 2))
		}
		r.probes = append(r.probes, switching(states))
	}
	err := r.stage(ctx, b.firstCuts, r.probes)
	if err == nil && r.response(r.cut(0)) != nil && r.response(r.cut(len(b.order))) != nil {
		r.setLimits()
		for cuts := r.nextCuts(); len(cuts) > 0 && err == nil; cuts = r.nextCuts() {
			err = r.stage(ctx, cuts, nil)
		}
	}
	outOfRuns := errors.Is(err, errOutOfRuns)
	if outOfRuns {
		err = nil
	}
	return settleState(r.conclude(outOfRuns, err == nil), err)
}

func (b *bifurcation) cut(at int) switching {
	return switching(strings.Repeat("1", at) + strings.Repeat("0", len(b.order)-at))
}

// stage runs the probes, and as many of the cuts as max_runs allows.
func (r *bifurcationRun) stage(ctx context.Context, cuts []int, probes []switching) error {
	var wanted []switching
	want := func(s switching) {
		pair := []switching{s}
		if r.mirror {
			pair = append(pair, s.opposite())
		}
		for _, s := range pair {
			if _, made := r.made[s]; !made && !slices.Contains(wanted, s) {
				wanted = append(wanted, s)
			}
		}
	}
	for _, probe := range probes {
		want(probe)
	}
	var short error
	for i, at := range cuts {
		before := len(wanted)
		if want(r.cut(at)); r.reader.Rows+len(wanted) > r.maxRuns {
			wanted, cuts, short = wanted[:before], cuts[:i], errOutOfRuns
			break
		}
	}
	if err := r.evaluate(ctx, wanted); err != nil {
		return err
	}
	r.cuts = slices.Sorted(slices.Values(slices.Concat(r.cuts, cuts)))
	return short
}

// evaluate names each run for its corner, so searches share runs whatever path they take.
func (r *bifurcationRun) evaluate(ctx context.Context, wanted []switching) error {
	if len(wanted) == 0 {
		return nil
	}
	low, high := r.ranges.Ends()
	centre, before := r.ranges.Centre(), r.reader.Rows
	var parts []designPart
	for _, s := range wanted {
		point, isHigh := slices.Clone(centre), make([]bool, len(low))
		for i, dimension := range r.order {
			input := r.ranges.Inputs.Varying()[dimension]
			if point[input], isHigh[dimension] = low[dimension], (s[i] == '1') != r.decreasing[dimension]; isHigh[dimension] {
				point[input] = high[dimension]
			}
		}
		stream := r.ranges.Stream("corner", isHigh)
		parts, r.streams, r.made[s] = append(parts, lonePoint(stream, point)), append(r.streams, stream), nil
	}
	return r.reader.readParts(ctx, r.session, parts, func(number int, outputs []float64) { r.made[wanted[number-before]] = slices.Clone(outputs) })
}

// response is the outputs at a switching, or with mirror their odd part; nil if a run failed.
func (r *bifurcationRun) response(s switching) []float64 {
	if !r.mirror {
		return r.made[s]
	}
	odd, opposite := slices.Clone(r.made[s]), r.made[s.opposite()]
	if opposite == nil {
		return nil
	}
	for i := range odd {
		odd[i] = (odd[i] - opposite[i]) / 2
	}
	return odd
}

func (r *bifurcationRun) rangeSeen(component int) (least, most float64) {
	least, most = math.Inf(1), math.Inf(-1)
	for _, outputs := range r.made {
		if outputs != nil {
			least, most = min(least, outputs[component]), max(most, outputs[component])
		}
	}
	return least, most
}

// setLimits takes a share of the range seen in the first stage, which under the
// assumptions is the sum of all the effects. Rounding is never an effect.
func (r *bifurcationRun) setLimits() {
	for component := range r.reader.Shape.Width() {
		least, most := r.rangeSeen(component)
		limit := r.threshold
		if limit == 0 {
			limit = max(r.share*(most-least), 0x1p-46*max(most, -least))
		}
		r.limits = append(r.limits, limit)
	}
}

func (r *bifurcationRun) groups() (groups []screenedGroup) {
	group, start := screenedGroup{}, r.response(r.cut(0))
	for _, at := range r.cuts[1:] {
		end := r.response(r.cut(at))
		if end == nil {
			group.failed = append(group.failed, at)
			continue
		}
		for component := range end {
			group.effects = append(group.effects, end[component]-start[component])
		}
		group.end = at
		groups, group, start = append(groups, group), screenedGroup{first: at}, end
	}
	return groups
}

// isActive goes by size, so that an input of the wrong sign is found unless another cancels it.
func (r *bifurcationRun) isActive(group screenedGroup, component int) bool {
	return math.Abs(group.effects[component]) > r.limits[component]
}

// nextCuts splits the groups that are active for any output. Where a cut has failed
// it takes the nearest other one.
func (r *bifurcationRun) nextCuts() (cuts []int) {
	for _, group := range r.groups() {
		active := false
		for component := range r.limits {
			active = active || r.isActive(group, component)
		}
		var free []int
		for at := group.first + 1; at < group.end && active && len(group.failed) < maxFailedCuts; at++ {
			if !slices.Contains(group.failed, at) {
				free = append(free, at)
			}
		}
		if r.kind != twoStage && len(free) > 0 {
			free = free[len(free)/2:][:1]
		}
		cuts = append(cuts, free...)
	}
	return cuts
}
