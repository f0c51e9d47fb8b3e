package analysis

import (
	"slices"

	"alea/internal/document"
	"alea/internal/law"
)

// requireVarying notes an error, and reports false, if every input is constant. The
// subject is what needs one, as in "a quantile".
func requireVarying(options *document.Node, inputs *law.Joint, subject string) bool {
	if len(inputs.Varying()) == 0 {
		options.Get("method").Errorf("%s needs an input that varies, and every input is constant", subject)
	}
	return len(inputs.Varying()) > 0
}

// namesAt names the inputs at some positions of a point.
func namesAt(inputs *law.Joint, positions []int) (names []string) {
	for _, position := range positions {
		names = append(names, inputs.Inputs()[position].Name)
	}
	return names
}

func isSeed(input law.Input) bool {
	_, seed := input.Law.(law.Seed)
	return seed
}

// firstDiscrete names an input that takes separate values, if there is one.
func firstDiscrete(inputs *law.Joint) string {
	for _, position := range inputs.Varying() {
		if input := inputs.Inputs()[position]; law.IsDiscrete(input.Law) {
			return input.Name
		}
	}
	return ""
}

// findDimension finds a varying input by its name. It returns -1 once it has noted an error at the node.
func findDimension(node *document.Node, name string, inputs *law.Joint) int {
	names := inputs.Names()
	position := slices.Index(names, name)
	dimension := slices.Index(inputs.Varying(), position)
	if position < 0 {
		node.Errorf("unknown input %q%s", name, document.Suggest(name, names))
	} else if dimension < 0 {
		node.Errorf("input %s is a constant; name one that varies", name)
	}
	return dimension
}
