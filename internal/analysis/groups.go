package analysis

import (
	"slices"
	"strings"

	"alea/internal/document"
	"alea/internal/law"
)

// factors are what gets an index: the groups, and the varying inputs that are in
// none, in the order of their first inputs.
type factors struct {
	names []string
	// inputs has each factor's inputs, by position in a point.
	inputs [][]int
}

// decodeFactors reads the option groups.
func decodeFactors(option *document.Node, inputs *law.Joint) factors {
	names := inputs.Names()
	var labels []string
	if option.IsList() {
		labels = decodeLabels(option, inputs)
	} else {
		labels = decodeGroups(option, names)
	}
	var f factors
	positions := map[string]int{}
	for _, input := range inputs.Varying() {
		name := labels[input]
		if name == "" {
			name = names[input]
			if slices.Contains(labels, name) {
				option.Errorf("group %s has the name of an input that is in no group; rename the group", name)
			}
		}
		if strings.Contains(labels[input], ",") {
			option.Errorf("the name of group %q has a comma, which separates the names in an interaction", name)
		}
		if _, found := positions[name]; !found {
			positions[name] = len(f.names)
			f.names, f.inputs = append(f.names, name), append(f.inputs, nil)
		}
		f.inputs[positions[name]] = append(f.inputs[positions[name]], input)
	}
	return f
}

// decodeGroups reads {name: [inputs]}, and returns each input's group, if any.
func decodeGroups(option *document.Node, names []string) []string {
	labels := make([]string, len(names))
	for _, group := range option.Entries() {
		members := group.List()
		if len(members) == 0 {
			group.Errorf("group %s has no input", group.Key())
		}
		if group.Key() == "" {
			group.KeyErrorf("a group needs a name")
		}
		for _, member := range members {
			name := member.Text("")
			switch input := slices.Index(names, name); {
			case input < 0:
				member.Errorf("unknown input %q%s", name, document.Suggest(name, names))
			case labels[input] != "":
				member.Errorf("input %s is already in group %s", name, labels[input])
			default:
				labels[input] = group.Key()
			}
		}
	}
	return labels
}

// decodeLabels reads one group name an input. The constants may be left out.
func decodeLabels(option *document.Node, inputs *law.Joint) []string {
	labels, items := make([]string, len(inputs.Inputs())), option.List()
	if len(items) != len(labels) && len(items) != len(inputs.Varying()) {
		option.Errorf("groups has %d labels for %d inputs; give one label an input, or write {name: [inputs]}", len(items), len(labels))
		return labels
	}
	for i, item := range items {
		if item.IsList() {
			item.Errorf("groups need names; write {name: [inputs]}")
		}
		if len(items) != len(labels) {
			i = inputs.Varying()[i]
		}
		labels[i] = item.Text("")
	}
	return labels
}

// splitBlock returns the names of inputs that depend on each other and yet lie
// in several factors, if there are any.
func (f factors) splitBlock(inputs *law.Joint) []string {
	for _, block := range inputs.DependentBlocks() {
		holders := 0
		for _, members := range f.inputs {
			if slices.ContainsFunc(block, func(input int) bool { return slices.Contains(members, input) }) {
				holders++
			}
		}
		if holders > 1 {
			return namesAt(inputs, block)
		}
	}
	return nil
}

// ofVariables returns the factor of each varying input.
func (f factors) ofVariables(inputs *law.Joint) []int {
	factorOf := make([]int, len(inputs.Varying()))
	for factor, members := range f.inputs {
		for _, input := range members {
			factorOf[slices.Index(inputs.Varying(), input)] = factor
		}
	}
	return factorOf
}

func (f factors) tied(inputs *law.Joint) []bool {
	tied := make([]bool, len(f.names))
	for factor, members := range f.inputs {
		inside := func(input int) bool { return slices.Contains(members, input) }
		for _, block := range inputs.DependentBlocks() {
			if slices.ContainsFunc(block, inside) && slices.ContainsFunc(block, func(input int) bool { return !inside(input) }) {
				tied[factor] = true
			}
		}
	}
	return tied
}

// setNames keys sets of factors, as in "X1,X2".
func (f factors) setNames(sets [][]int) []string {
	keys := make([]string, len(sets))
	for i, set := range sets {
		var names []string
		for _, factor := range set {
			names = append(names, f.names[factor])
		}
		keys[i] = strings.Join(names, ",")
	}
	return keys
}
