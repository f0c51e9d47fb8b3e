package analysis

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"alea/internal/estimators"
	"alea/internal/limitstate"
	"alea/internal/result"
	"alea/internal/surrogate/kriging"
)

const (
	// surrogateShare of a limit's chance of error goes to the surrogate, and the rest
	// to the sampling on it, whose error is cheap to shrink.
	surrogateShare = 0.8
	// A surrogate whose upper limit is this many times its estimate has not found the
	// shape of the event, and its own view of its error is not to be trusted.
	vaguest = 3
)

// sampledEvent is an importance sample of the surrogate. Each sum counts a point for
// a share of its weight.
type sampledEvent struct {
	size int
	// chance is that of error of a one-sided limit.
	chance float64
	event  estimators.WeightedHits
	// upper and lower are one-sided, and high and low the ends of the interval. They
	// count the suspect points against themselves; the next two do the opposite.
	upper, lower, high, low    estimators.WeightedHits
	upperIfSafe, lowerIfUnsafe estimators.WeightedHits
	crashes                    estimators.WeightedHits
	failing                    estimators.FailingSample
}

func (s *sampledEvent) add(u []float64, weight float64, v view, explained bool) {
	count := func(sum *estimators.WeightedHits, share float64) {
		if weight*share > 1e-300 {
			sum.Add(weight * share)
		}
	}
	chance, suspect := surrogateShare*s.chance, indicator(v.suspect())
	count(&s.event, v.inEvent())
	count(&s.upper, v.upper(chance))
	count(&s.lower, v.lower(chance))
	count(&s.high, v.upper(chance/2))
	count(&s.low, v.lower(chance/2))
	count(&s.upperIfSafe, v.atMost(chance)*(1-suspect))
	count(&s.lowerIfUnsafe, max(v.atLeast(chance), suspect))
	count(&s.crashes, indicator(v.crash < 1))
	if s.size++; explained {
		s.failing.Add(u, weight*v.inEvent(), s.size)
	}
}

func (s *sampledEvent) mean(sum *estimators.WeightedHits) float64 {
	mean, _ := sum.Estimate(s.size)
	return mean
}

// limits adds the sampling error to two sums, for a chance of error each side.
func (s *sampledEvent) limits(lower, upper *estimators.WeightedHits, chance float64) limits {
	level := 1 - (1-surrogateShare)*chance
	return limits{lower.Lower(s.size, level), upper.Upper(s.size, level)}
}

// wantsRuns reports whether a verdict hangs on an error that more runs would shrink.
func (s *sampledEvent) wantsRuns(risk float64) bool {
	bounds := s.limits(&s.lower, &s.upper, s.chance)
	return s.event.Count > 0 && bounds.lower <= risk && risk < bounds.upper && s.mean(&s.upperIfSafe)-s.mean(&s.lower) > 0.01*risk
}

// integrate samples until its error is small beside the surrogate's.
func (r *activeRun) integrate(ctx context.Context, tolerance float64) (*sampledEvent, error) {
	const step, most = 4000, 200_000
	d := r.space.dimension()
	numbers, err := r.decide("law", func() []float64 {
		return append([]float64{0}, slices.Concat(r.belief.centres(surveyChance, 600+40*d, 1, r.key("law"))...)...)
	})
	if err != nil {
		return nil, err
	}
	mixture := limitstate.Around(slices.Collect(slices.Chunk(numbers[1:], d+1)), d)
	s := &sampledEvent{chance: 1 - r.confidence}
	for s.size < most {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		cloud := mixture.Sample(step, d, r.key("sample").Derive(s.size))
		for i, v := range r.belief.views(cloud.Points) {
			s.add(cloud.Points[i], step*cloud.Weights[i], v, r.explain.wanted)
		}
		probability, stderr := s.event.Estimate(s.size)
		sampling := s.limits(&s.lower, &s.upper, s.chance).upper - s.mean(&s.upper)
		wanted := tolerance * probability
		if s.size >= most/10 {
			wanted = max(wanted, (s.mean(&s.upper)-probability)/4)
		}
		if stderr <= 0.4*wanted && sampling <= 1.2*wanted && (!r.explain.wanted || s.size >= most/4) {
			break
		}
	}
	return s, nil
}

func (r *activeRun) account() {
	r.reader.account(r.found, 1, math.Inf(1))
	r.found.Enriched = max(0, r.found.Runs-r.initial)
}

func (r *activeRun) giveUp(reason string) {
	r.account()
	r.withhold(r.found, reason)
}

// hopeless says why the runs so far leave nothing to learn from, or nothing.
func (r *activeRun) hopeless() string {
	switch {
	case len(r.margins) < 4 && r.reader.Misfit != "" || len(r.margins) == 0 && r.reader.Failures.Runs > 0:
		return r.reader.withheld(len(r.points), 0)
	case len(r.margins) < 4:
		return fmt.Sprintf("only %d of the first %d runs gave a value, too few to fit a surrogate to; mend the runs", len(r.margins), len(r.points))
	case slices.Min(r.margins) == slices.Max(r.margins):
		return fmt.Sprintf("all %d runs gave %s the same value, so nothing leads to the limit state; check that the inputs reach the model, and use an output that varies smoothly towards the event, or method: monte-carlo",
			len(r.margins), r.event.output)
	}
	return ""
}

// unfit says why the surrogate vouches for no number, or nothing.
func (r *activeRun) unfit(s *sampledEvent, last survey) string {
	const more = "raise max_runs, which repeats no run, or use method: subset"
	probability, upper := s.mean(&s.event), s.mean(&s.upperIfSafe)
	switch crashes := s.mean(&s.crashes); {
	case crashes > r.maxFailed:
		return fmt.Sprintf("the runs that failed stand for %.3g%% of the inputs' law, more than max_failed allows (%.3g%%); mend the runs, or raise max_failed, which repeats no run",
			100*crashes, 100*r.maxFailed)
	case slices.Min(r.margins) >= 0 && last.high < leastActiveProbability:
		return fmt.Sprintf("the event was not reached: no run met it, and the surrogate puts it below a probability of %g, if anywhere; check the event", leastActiveProbability)
	case slices.Min(r.margins) >= 0:
		return fmt.Sprintf("the event was not reached: none of the %d runs met it; check the event, or %s", len(r.points), more)
	case 10*r.drowned() > len(r.margins):
		return fmt.Sprintf("some values of %s are so large that the surrogate cannot tell on which side of the threshold the others lie; cap it with a formula, or use method: subset", r.event.output)
	case s.event.Worth() < 30:
		return "the event is too rare or too scattered on the surrogate to be sampled; " + more
	case upper > vaguest*probability:
		return fmt.Sprintf("after %d runs the surrogate is too unsure of the limit state: its upper limit is %.3g times its estimate; %s", len(r.points), upper/probability, more)
	case !last.settled(r.tolerance) && r.lateHigh() > 2*vaguest*probability:
		return fmt.Sprintf("after %d runs the surrogate has not settled: within the last tenth of them, its upper limit was %.3g times its present estimate; %s",
			len(r.points), r.lateHigh()/probability, more)
	case 2*last.unscouted > len(r.space.bearings()):
		return fmt.Sprintf("max_runs (%d) ended the search for other failure regions, without which no bound holds, with %d directions left to try; %s", r.maxRuns, last.unscouted, more)
	}
	return ""
}

// drowned counts the runs that the surrogate puts on the wrong side, and whose margins
// are below its resolution. Its own view of its error leaves that out.
func (r *activeRun) drowned() (count int) {
	const tie = 1e-300
	values, _ := r.warp.Apply(r.margins)
	resolution := math.Sqrt(kriging.LeastNugget) * max(slices.Max(values), -slices.Min(values))
	for i, v := range r.belief.views(r.sound) {
		if size := math.Abs(values[i]); tie < size && size < resolution && (v.mean < 0) != (values[i] < 0) {
			count++
		}
	}
	return count
}

// lateHigh is the highest limit of the surveys in the last tenth of the runs. A process
// that suits the output badly swings from batch to batch, and may end on a narrow one.
func (r *activeRun) lateHigh() (high float64) {
	for i, s := range r.surveys {
		if 10*r.found.Learning[i].Runs >= 9*len(r.points) {
			high = max(high, s.highIfSafe)
		}
	}
	return high
}

func (r *activeRun) judge(s *sampledEvent, last survey) {
	found := r.found
	r.describe()
	if reason := r.unfit(s, last); reason != "" {
		r.giveUp(reason)
		return
	}
	r.account()
	probability, ends := s.mean(&s.event), s.limits(&s.low, &s.high, s.chance/2)
	e := evidence{
		probability: result.Interval(probability, min(ends.lower, probability), max(ends.upper, probability),
			(ends.upper-ends.lower)/2/mathext.NormalQuantile(1-s.chance/2)),
		ifSafe: s.limits(&s.lower, &s.upperIfSafe, s.chance), ifUnsafe: s.limits(&s.lowerIfUnsafe, &s.upper, s.chance),
		failedShare: s.mean(&s.crashes), basis: "active kriging",
		conditions: []string{fmt.Sprintf(
			"between the runs, %s varies no more abruptly than they show: the bound has the surrogate's error as a Gaussian process estimates it, and a narrow failure region that no run came near would be missed", r.event.output)},
	}
	if last.unscouted > 0 {
		e.conditions = append(e.conditions, fmt.Sprintf(
			"no other failure region lies in the %d of %d directions that max_runs left unexplored; raising it repeats no run", last.unscouted, len(r.space.bearings())))
	}
	if found.Failed > 0 {
		e.conditions = append(e.conditions, "runs fail only near those that did: the inputs nearest to them count as failed too")
	}
	// The surrogate's error is taken to fall as the square of the runs, and not as their root.
	e.runsToDecide = func() float64 {
		if len(r.points) < r.maxRuns {
			return math.Inf(1)
		}
		return float64(found.Runs) * math.Pow(e.shortfall(r.risk), 0.25)
	}
	r.conclude(found, e)
	found.Samples, found.Interval = s.size, "surrogate and sampling"
	found.SurrogateError = new(result.Value(s.mean(&s.upper)/probability - 1))
	found.SamplingError = new(result.Value((found.Bound.Value - s.mean(&s.upper)) / probability))
	if !last.settled(2 * r.tolerance) {
		found.Warnf("max_runs (%d) ended the learning while the surrogate's error still widens the interval; raising it repeats no run", r.maxRuns)
	}
	if r.explain.report(found, &s.failing); r.explain.wanted {
		found.Warnf("the explanation is that of the surrogate's failure region, and its intervals leave out the surrogate's error in the shape of that region")
	}
}

// describe reports the surrogate, in the units of the output.
func (r *activeRun) describe() {
	errors, _ := r.belief.model.LeaveOneOut()
	values := make([]float64, len(errors))
	for i, margin := range r.margins {
		values[i], errors[i] = r.event.threshold+r.event.sign*margin, r.event.sign*(margin-r.warp.From(r.warp.To(margin)-errors[i]))
	}
	r.found.Trend = "constant"
	r.found.Outputs.Add(r.event.output.String(), describeProcess(r.belief.model, r.space.axes, values, errors, r.confidence))
}
