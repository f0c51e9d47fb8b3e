package campaign

import (
	"alea/internal/document"
	"alea/internal/law"
)

// decodeInputs reads the law of a point, noting errors in the document. The
// result has every named input even so.
func decodeInputs(inputs, dependence *document.Node) *law.Joint {
	var decoded []law.Input
	for _, node := range inputs.Entries() {
		node.About("input " + node.Key())
		input := law.Input{Name: node.Key(), Law: law.Uniform{Max: 1}}
		switch node.Require("dist").OneOf("", "uniform", "normal", "lognormal", "constant") {
		case "uniform":
			node.Keys("dist", "min", "max")
			input.Law = law.Uniform{Min: node.Require("min").Number(0), Max: node.Require("max").Number(1)}
		case "normal":
			node.Keys("dist", "mean", "sd")
			input.Law = law.Normal{Mean: node.Require("mean").Number(0), SD: node.Require("sd").Positive(1)}
		case "lognormal":
			node.Keys("dist", "mean", "sd")
			input.Law = law.LogNormalFromMoments(node.Require("mean").Positive(1), node.Require("sd").Positive(1))
		case "constant":
			node.Keys("dist", "value")
			input.Law, input.Value = nil, node.Require("value").Number(0)
		}
		decoded = append(decoded, input)
	}
	if dependence.Present() {
		dependence.Errorf("dependence is not supported")
	}
	return law.Independent(decoded...)
}
