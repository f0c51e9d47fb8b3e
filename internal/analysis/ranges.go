package analysis

import (
	"fmt"
	"slices"
	"strings"

	"alea/internal/document"
	"alea/internal/law"
	"alea/internal/plan"
	"alea/internal/result"
)

// decodeRanges reads the option tail, and reports whether any input varies.
func decodeRanges(options *document.Node, inputs *law.Joint) (plan.Ranges, bool) {
	varies := requireVarying(options, inputs, "this method")
	return plan.NewRanges(inputs, options.Get("tail").Between(0, 0, 0.5)), varies
}

// decodeFreeRanges is decodeRanges for a method that sets each input without regard
// to the others. It returns a note if a copula is thus ignored.
func decodeFreeRanges(options *document.Node, inputs *law.Joint) (ranges plan.Ranges, notes []string, ok bool) {
	if at := slices.IndexFunc(inputs.Inputs(), law.Input.Hierarchical); at >= 0 {
		options.Get("method").Errorf("this analysis assumes that each input has a range of its own, but the law of %s depends on other inputs; use morris with them in one group, or a design of kind lhs or table",
			inputs.Inputs()[at].Name)
		return ranges, nil, false
	}
	for _, block := range inputs.DependentBlocks() {
		notes = append(notes, fmt.Sprintf("%s depend on each other, and are set as if independent, so some points may be unlikely", strings.Join(namesAt(inputs, block), ", ")))
	}
	ranges, ok = decodeRanges(options, inputs)
	return ranges, notes, ok
}

// decodeDimensions reads a list of inputs that vary, each named once.
func decodeDimensions(option *document.Node, ranges plan.Ranges) (dimensions []int) {
	for _, item := range option.List() {
		switch dimension := findDimension(item, item.Text(""), ranges.Inputs); {
		case dimension < 0:
		case slices.Contains(dimensions, dimension):
			item.Errorf("input %s is named twice", item.Text(""))
		default:
			dimensions = append(dimensions, dimension)
		}
	}
	return dimensions
}

func everyDimension(ranges plan.Ranges) []int {
	dimensions := make([]int, len(ranges.Inputs.Varying()))
	for i := range dimensions {
		dimensions[i] = i
	}
	return dimensions
}

// describeRanges begins the description of a design on some dimensions.
func describeRanges(kind string, ranges plan.Ranges, dimensions []int) *result.Design {
	design := &result.Design{Kind: kind}
	for _, dimension := range dimensions {
		design.Ranges.Add(ranges.Input(dimension).Name, [2]float64{ranges.Level(dimension, -1), ranges.Level(dimension, 1)})
	}
	return design
}
