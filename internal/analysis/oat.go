package analysis

import (
	"context"
	"fmt"
	"math"
	"slices"

	"alea/internal/document"
	"alea/internal/plan"
	"alea/internal/result"
	"alea/internal/run"
)

// oneAtATime moves each input alone, from the medians.
type oneAtATime struct {
	common
	ranges plan.Ranges
	notes  []string
	// parts are lone points, the centre first.
	parts []designPart
	// swings has one for each dimension.
	swings []swing
}

// A swing has an input's two values, rising, and the numbers of their runs. Run 0
// is the centre, which stands for the end that is not run.
type swing struct {
	values [2]float64
	runs   [2]int
}

func decodeOneAtATime(options *document.Node, problem Problem) Method {
	o := &oneAtATime{common: decodeCommon(options, problem, "sides", "tail")}
	sides, ok := options.Get("sides").Int(1, 1, 2), false
	if o.ranges, o.notes, ok = decodeFreeRanges(options, problem.Inputs); !ok {
		return nil
	}
	centre := o.ranges.Centre()
	o.parts = []designPart{lonePoint(plan.CentreStream, centre)}
	low, high := o.ranges.Ends()
	for dimension, input := range problem.Inputs.Varying() {
		s := swing{values: [2]float64{low[dimension], high[dimension]}}
		// The median of a choice may be its highest value, and then it can only go down.
		if sides == 1 && high[dimension] != centre[input] {
			s.values[0] = centre[input]
		}
		for side, name := range []string{"low", "high"} {
			if value := s.values[side]; value != centre[input] {
				s.runs[side] = len(o.parts)
				o.parts = append(o.parts, designPart{fmt.Sprintf("%s.%s%d", o.ranges.Stream("oat"), name, input), 1, func(point []float64, _ int) {
					copy(point, centre)
					point[input] = value
				}})
			}
		}
		o.swings = append(o.swings, s)
	}
	o.checkWholeCost(options, len(o.parts))
	return o
}

// Cost implements Method.
func (o *oneAtATime) Cost() Cost {
	return Cost{Runs: len(o.parts), Detail: fmt.Sprintf("the medians, and %d moves from them", len(o.parts)-1), Notes: o.notes}
}

// Run implements Method.
func (o *oneAtATime) Run(ctx context.Context, session Session) (*result.Analysis, error) {
	reader, outputs := o.newPartReader(), make([][]float64, len(o.parts))
	err := reader.readParts(ctx, session, o.parts, func(number int, values []float64) { outputs[number] = slices.Clone(values) })
	found := reader.begin("oat", o.notes, func(number int) string { return run.ID{Stream: o.parts[number].stream}.String() })
	found.Design = describeRanges("oat", o.ranges, everyDimension(o.ranges))
	lost := 0
	for _, s := range o.swings {
		if outputs[s.runs[0]] == nil || outputs[s.runs[1]] == nil {
			lost++
		}
	}
	if found.Reason = o.tooManyLost(lost, len(o.swings), "effects"); lost == len(o.swings) {
		found.Reason = "failed runs leave no effect to give; mend them, or narrow the ranges with tail"
	}
	if found.Reason == "" || err != nil {
		o.report(found, reader, outputs)
	}
	return settleState(found, err)
}

func (o *oneAtATime) report(found *result.Analysis, reader *partReader, outputs [][]float64) {
	var unmoved []string
	for component, name := range reader.Shape.Components() {
		at := func(number int) result.Estimate {
			switch {
			case number >= reader.Rows:
				return result.Undefined("a run is not made yet")
			case outputs[number] == nil:
				return result.Undefined("a run failed")
			}
			return result.Value(outputs[number][component])
		}
		output, moved := result.ScreeningOutput{AtCentre: new(at(0))}, false
		for dimension, s := range o.swings {
			input, low, high := o.ranges.Input(dimension), at(s.runs[0]), at(s.runs[1])
			effect := result.Value(high.Value - low.Value)
			slope := result.Value(effect.Value / (s.values[1] - s.values[0]))
			switch {
			case !low.Defined():
				effect, slope = low, low
			case !high.Defined():
				effect, slope = high, high
			case len(input.Labels) > 0 || input.Whole || s.values[0] == s.values[1]:
				slope = result.Undefined("the input has no scale along which it moved")
			}
			moved = moved || effect.Value != 0 || math.Abs(high.Value-at(0).Value) > 0
			output.Effect.Add(input.Name, effect)
			output.Slope.Add(input.Name, slope)
			if s.runs[0] > 0 {
				output.AtLow.Add(input.Name, low)
			}
			if s.runs[1] > 0 {
				output.AtHigh.Add(input.Name, high)
			}
		}
		if !moved {
			unmoved = append(unmoved, name)
		}
		found.Outputs.Add(name, &result.Output{ScreeningOutput: output})
	}
	warnOfUnmoved(found, unmoved)
}
