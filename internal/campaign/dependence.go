package campaign

import (
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"alea/internal/document"
	"alea/internal/law"
)

// copulas reads the dependence section, leaving out the copulas that have errors.
func (d *inputsDecoder) copulas(section *document.Node) []*law.Copula {
	nodes := []*document.Node{section}
	if !section.IsMapping() {
		nodes = section.List()
	}
	var copulas []*law.Copula
	tied := map[int]*document.Node{}
	for _, node := range nodes {
		if !node.About("dependence").IsMapping() {
			node.Errorf("give a copula, such as {copula: gaussian, inputs: [a, b], correlation: 0.5}")
			continue
		}
		if copula := d.copula(node, tied); copula != nil {
			copulas = append(copulas, copula)
		}
	}
	return copulas
}

func (d *inputsDecoder) copula(node *document.Node, tied map[int]*document.Node) *law.Copula {
	spec := law.CopulaSpec{Family: node.Get("copula").OneOf("", "gaussian", "student", "clayton", "gumbel", "frank")}
	keys := []string{"copula", "inputs"}
	switch spec.Family {
	case "":
		node.Require("copula")
		return nil
	case "gaussian":
		keys = append(keys, copulaMeasures...)
	case "student":
		keys = slices.Concat(keys, copulaMeasures, []string{"df"})
	default:
		keys = append(keys, "theta")
	}
	requireParameters(node, spec.Family+"-copula", keys...)
	if spec.Inputs = d.copulaInputs(node, tied); node.Failed() {
		return nil
	}
	node.About("dependence of " + d.someNames(spec.Inputs))
	switch spec.Family {
	case "student":
		spec.DF = node.Require("df").Positive(1)
		fallthrough
	case "gaussian":
		spec.Measure, spec.Matrix = copulaMatrix(node, len(spec.Inputs))
	default:
		spec.Theta = node.Require("theta").Number(1)
	}
	if node.Failed() {
		return nil
	}
	copula, err := law.NewCopula(spec)
	acceptLaw(node, err, "")
	return copula
}

// copulaInputs finds the positions of a copula's inputs, and marks them as tied by it.
func (d *inputsDecoder) copulaInputs(copula *document.Node, tied map[int]*document.Node) []int {
	list := copula.Require("inputs")
	items := list.List()
	if len(items) < 2 || len(items) > law.MaxCopulaInputs {
		list.Errorf("inputs must be a list of 2 to %d names, such as [a, b]", law.MaxCopulaInputs)
		return nil
	}
	var positions []int
	for _, item := range items {
		name := norm.NFC.String(item.Text("")) // as keys are
		place, known := d.scope[name]
		switch i := place.Column; {
		case !known:
			item.Errorf("there is no input %q%s", name, document.Suggest(name, d.names()))
		case tied[i] == copula:
			item.Errorf("%s is listed twice", name)
		case tied[i] != nil:
			item.Errorf("%s is already in a copula; put all the inputs that depend on each other in one", name)
		case d.inputs[i].Law == nil:
			item.Errorf("%s is a constant, and cannot depend on other inputs", name)
		case d.inputs[i].Law == law.Seed{}:
			item.Errorf("%s is a seed, and cannot depend on other inputs", name)
		case d.inputs[i].Hierarchical():
			item.Errorf("the law of %s already depends on other inputs, so it cannot be in a copula; they can", name)
		default:
			positions, tied[i] = append(positions, i), copula
		}
	}
	return positions
}

func (d *inputsDecoder) someNames(positions []int) string {
	const mostShown = 6
	var names []string
	for _, i := range positions[:min(len(positions), mostShown)] {
		names = append(names, d.inputs[i].Name)
	}
	if len(positions) > mostShown {
		names = append(names, "…")
	}
	return strings.Join(names, ", ")
}

var copulaMeasures = []string{"correlation", "spearman", "kendall"}

func copulaMatrix(copula *document.Node, size int) (measure string, matrix [][]float64) {
	given := slices.DeleteFunc(slices.Clone(copulaMeasures), func(key string) bool { return !copula.Get(key).Present() })
	if len(given) != 1 {
		copula.Errorf("give exactly one of correlation, spearman and kendall")
		return "", nil
	}
	measure = given[0]
	node := copula.Get(measure)
	if node.IsScalar() && size == 2 {
		r := node.Number(0)
		return measure, [][]float64{{1, r}, {r, 1}}
	}
	rows := node.List()
	if len(rows) != size || slices.ContainsFunc(rows, func(row *document.Node) bool { return !row.IsList() || len(row.List()) != size }) {
		node.Errorf("%s must be %d rows of %[2]d numbers, one for each input; only a pair may have a single number", measure, size)
		return "", nil
	}
	matrix = make([][]float64, size)
	for i, row := range rows {
		for _, entry := range row.List() {
			if !entry.Present() {
				entry.Errorf("each entry of %s must be a number", measure)
			}
			matrix[i] = append(matrix[i], entry.Number(0))
		}
	}
	return measure, matrix
}
