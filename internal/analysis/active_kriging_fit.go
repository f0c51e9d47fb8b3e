package analysis

import (
	"math"
	"slices"

	"alea/internal/surrogate/kriging"
)

// A framing is a space and a warp to fit in.
type framing struct {
	space activeSpace
	warp  kriging.Warp
}

func (r *activeRun) framings() (framings []framing) {
	for _, space := range r.space.rivals() {
		for _, knee := range r.knees() {
			framings = append(framings, framing{space, kriging.Warp{Shift: kriging.TieShift(r.margins), Knee: knee}})
		}
	}
	return framings
}

func (r *activeRun) data(f framing) (data *kriging.Data, logJacobian float64) {
	values, logJacobian := f.warp.Apply(r.margins)
	return kriging.NewData(f.space.places(r.sound), values, kriging.Constant), logJacobian
}

// refit returns the parameters for each framing, then the position of the likeliest.
func (r *activeRun) refit(fresh bool) []float64 {
	var numbers []float64
	best, most, last := 0, math.Inf(-1), r.parameters
	for k, f := range r.framings() {
		data, logJacobian := r.data(f)
		var parameters kriging.Parameters
		if fresh {
			parameters = r.search.Fit(data)
		} else {
			parameters, last = kriging.ParametersOf(last, len(r.space.axes))
			parameters = r.search.Refit(data, parameters)
		}
		if likelihood := data.Condition(parameters).LogLikelihood() + logJacobian; likelihood > most {
			best, most = k, likelihood
		}
		numbers = append(numbers, parameters.Numbers()...)
	}
	return append(numbers, float64(best))
}

// knees are those of the warps to choose among: none, and a typical margin of the first runs.
func (r *activeRun) knees() []float64 {
	var sizes []float64
	for _, margin := range r.margins[:min(len(r.margins), r.initial)] {
		sizes = append(sizes, math.Abs(margin-kriging.TieShift(r.margins)))
	}
	slices.Sort(sizes)
	knee := sizes[len(sizes)/2]
	if knee < 1e-12*sizes[len(sizes)-1] || knee < 1e-300 {
		knee = 0
	}
	return []float64{0, knee}
}

// believe fits the runs so far. The search starts afresh whenever they have grown by half.
func (r *activeRun) believe() (err error) {
	fresh := 2*len(r.margins) >= 3*r.freshAt
	if fresh {
		r.freshAt = len(r.margins)
	}
	if r.parameters, err = r.decide("fit", func() []float64 { return r.refit(fresh) }); err != nil {
		return err
	}
	best := int(r.parameters[len(r.parameters)-1])
	parameters, _ := kriging.ParametersOf(r.parameters[best*(len(r.space.axes)+2):], len(r.space.axes))
	f := r.framings()[best]
	data, _ := r.data(f)
	r.warp = f.warp
	r.belief = &belief{f.space, data.Condition(parameters), r.caution(), r.space, r.space.places(r.sound), r.space.places(r.failed)}
	return nil
}

// caution is the size of the latest surprises, if that is above 1. They were predicted
// before they were run, and lie where the probability is in doubt.
func (r *activeRun) caution() float64 {
	const latest, most = 12, 10.0
	recent := r.surprises[max(0, len(r.surprises)-max(latest, r.batch)):]
	var square float64
	for _, z := range recent {
		square += min(z*z, most*most) / float64(len(recent))
	}
	return max(1, math.Sqrt(square))
}
