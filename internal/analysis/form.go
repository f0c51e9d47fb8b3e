package analysis

import (
	"context"
	"errors"
	"fmt"
	"math"

	"alea/internal/document"
	"alea/internal/law"
	"alea/internal/limitstate"
	"alea/internal/random"
	"alea/internal/result"
)

const (
	maxStarts = 1000
	// sormInputs is the most inputs for which curvatures are taken unasked.
	sormInputs = 50
)

// form approximates a probability from the design points of its event.
type form struct {
	common
	event event
	// starts is 0 for as many as find new design points.
	starts int
	sorm   bool
}

func decodeForm(options *document.Node, problem Problem) Method {
	dimension := len(problem.Inputs.Varying())
	f := &form{
		common: decodeCommon(options, problem, "event", "starts", "sorm"),
		event:  decodeEvent(options, problem),
		starts: options.Get("starts").Int(0, 1, maxStarts),
		sorm:   options.Get("sorm").Bool(dimension <= sormInputs),
	}
	if dimension == 0 {
		options.Get("method").Errorf("FORM needs an input that varies, and every input is constant")
	} else if name := firstDiscrete(problem.Inputs); name != "" {
		options.Get("method").Errorf("FORM follows gradients, and input %s, a choice or a seed, has none; make it a constant, or use method: importance or subset", name)
	} else if least := limitstate.WalkRuns(dimension); f.maxRuns < least {
		options.Get("max_runs").Errorf("FORM needs at least %d runs for %d inputs, and max_runs is %d", least, dimension, f.maxRuns)
	}
	return f
}

// Cost implements Method.
func (f *form) Cost() Cost {
	dimension := len(f.problem.Inputs.Varying())
	runs := limitstate.SearchRuns(dimension, f.starts)
	cost := Cost{Detail: fmt.Sprintf("a guess, for one design point; a gradient takes %d", dimension)}
	if f.sorm {
		runs += limitstate.CurvatureRuns(dimension)
	} else if dimension > sormInputs {
		cost.Notes = append(cost.Notes, fmt.Sprintf("SORM is left out; sorm: true adds %d runs for each design point", limitstate.CurvatureRuns(dimension)))
	}
	cost.Runs = min(runs, f.maxRuns)
	return cost
}

// search looks for the design points. After an error it returns those found so far.
func (f *form) search(ctx context.Context, b *batches, space law.Space) (*limitstate.Search, error) {
	b.begin("form1", space, f.starts)
	search := &limitstate.Search{
		Margins: b.margins(ctx), Dimension: len(f.problem.Inputs.Varying()), Axis: space.Axis,
		Key: random.NewKey(f.problem.Seed, "form1"), Starts: f.starts,
	}
	return search, search.Run()
}

// Run implements Method.
func (f *form) Run(ctx context.Context, session Session) (*result.Analysis, error) {
	found := &result.Analysis{Method: "form", State: result.Running, Warnings: []string{}, Event: f.event.String()}
	b := &batches{session: session, reader: &eventReader{event: f.event, inputs: f.problem.Inputs}, limit: f.maxRuns}
	search, err := f.search(ctx, b, f.problem.Inputs.Spherical())
	cut := errors.Is(err, errOutOfRuns)
	var points []formPoint
	if err == nil || cut {
		points, err = f.curve(search)
	}
	// A search steps around failed runs, so only losing them all withholds its numbers.
	reason := b.reader.account(found, 1, math.Inf(1))
	if err != nil {
		return found, err
	}
	if reason == "" {
		reason = f.obstacle(search, cut)
	}
	if reason != "" {
		none := result.Undefined(reason)
		found.State, found.Reason, found.Beta, found.Probability = result.Inconclusive, reason, &none, &none
		return found, nil
	}
	found.State = result.Finished
	found.Warnings = append(found.Warnings, f.doubts(search, points, cut)...)
	f.describe(found, points, search.Inside)
	return found, nil
}

// A formPoint is a design point with its curvatures, or the reason that it has none.
type formPoint struct {
	limitstate.DesignPoint
	curvatures []float64
	flaw       error
	// skew is about the logarithm of what the curvatures divide the probability by.
	skew float64
}

var errRemote = errors.New("this design point adds too little to be worth the runs")

// isSaddle reports whether the limit state comes nearer to the origin beside the point.
func (p formPoint) isSaddle() bool { return len(p.curvatures) > 0 && 1+p.Beta*p.curvatures[0] < -0.05 }

// curve takes the curvatures, and drops the points that they show to be saddles
// beside a nearer one.
func (f *form) curve(search *limitstate.Search) (points []formPoint, err error) {
	tail := func(k int) float64 { return search.Axis.CDF(-search.Points[k].Beta).P }
	for k, found := range search.Points {
		point := formPoint{DesignPoint: found}
		switch {
		case !f.sorm:
			point.flaw = fmt.Errorf("no curvature was taken; sorm: true takes them, for %d runs a design point", limitstate.CurvatureRuns(search.Dimension))
			if k == 0 && search.Dimension > sormInputs {
				point.skew, err = search.TotalCurvature(found)
				point.skew *= found.Beta / 2
			}
		case search.Undercut() > 0:
		case tail(k) < 1e-4*tail(0):
			point.flaw = errRemote
		default:
			point.curvatures, point.flaw, err = search.Curvatures(found)
			point.skew = math.Log(tail(k) / limitstate.Breitung(search.Axis, found.Beta, point.curvatures))
		}
		if errors.Is(err, errOutOfRuns) {
			point.flaw, err = errors.New("max_runs leaves too few runs for the curvatures"), nil
		} else if err != nil {
			return nil, err
		}
		if k == 0 || !point.isSaddle() {
			points = append(points, point)
		}
	}
	return points, nil
}

// obstacle says why a search gives no number, or nothing.
func (f *form) obstacle(search *limitstate.Search, cut bool) string {
	const instead = "; use method: importance or subset"
	switch {
	case search.Undercut() > 0:
		return fmt.Sprintf("a run crossed the limit state at a distance of %.3g, but the search settled only at %.3g: the nearer part has a kink, a step or failed runs%s",
			search.Undercut(), search.Points[0].Beta, instead)
	case len(search.Points) > 0:
		return ""
	case cut:
		return fmt.Sprintf("no design point was found within max_runs (%d); raise it, which repeats no run", f.maxRuns)
	case search.Blind():
		return "the runs at and beside the medians of the inputs all failed, so the search has nowhere to start"
	case !search.Varies:
		return fmt.Sprintf("%s was the same in every run, so there is no gradient to follow; check that the model uses its inputs", f.event.output)
	case search.Crossed():
		return "the limit state was crossed, but no search settled on it: it has a kink, a step, noise or failed runs near its nearest point" + instead
	case search.Inside:
		return fmt.Sprintf("every run had %s, however far the search went: the event may be certain; method: monte-carlo would tell", f.event)
	}
	return fmt.Sprintf("no run had %s, however far the search went: the event may be impossible, or lie where no gradient leads%s", f.event, instead)
}

// doubts warns of what may make the numbers wrong.
func (f *form) doubts(search *limitstate.Search, points []formPoint, cut bool) (warnings []string) {
	const check = "; check the probability with method: importance or subset"
	if cut {
		warnings = append(warnings, "max_runs ended the search for other design points, and a nearer one may exist; raise it, which repeats no run")
	} else if search.Unfinished() {
		warnings = append(warnings, fmt.Sprintf("the %d starts ran out before every part of the event was followed; raise starts", search.Started))
	}
	if stalled := search.Stalled(); stalled > 0 {
		warnings = append(warnings, fmt.Sprintf("%d of %d starts came near the limit state but did not settle, so a design point may be missing%s", stalled, search.Started, check))
	}
	for _, point := range points {
		if errors.Is(point.flaw, limitstate.ErrKink) {
			return append(warnings, "the limit state has a kink at a design point, where a plane is a poor likeness"+check)
		}
		if len(point.curvatures) > 0 && 1+point.Beta*point.curvatures[0] < 0.05 {
			return append(warnings, "the limit state curves around the origin as much as a sphere or more, so the probability may be far off"+check)
		}
		if math.Abs(point.skew) > math.Log(4) {
			return append(warnings, "the limit state is so curved that a plane's probability may be off by a factor of 4 or more"+check)
		}
	}
	return warnings
}
