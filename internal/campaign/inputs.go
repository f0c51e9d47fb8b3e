package campaign

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"alea/internal/document"
	"alea/internal/formula"
	"alea/internal/law"
)

const maxInputs = 10_000

// An inputsDecoder reads the inputs in order, each seeing those above it.
type inputsDecoder struct {
	readTable tableReader
	nodes     []*document.Node
	inputs    []law.Input
	scope     formula.Scope // the inputs read so far
	values    []float64     // a point with the constants' values
	broken    []bool        // the input has an error, and a stand-in for its law
	// readers names, for each constant that a parameter uses, the last input to do so.
	readers map[string]string
}

// decodeInputs reads the law of a point, noting errors in the document. The
// result has every named input even so.
func decodeInputs(inputs, dependence *document.Node, readTable tableReader) (joint *law.Joint, readers map[string]string) {
	d := &inputsDecoder{readTable: readTable, nodes: inputs.Entries(), scope: formula.Scope{}, readers: map[string]string{}}
	switch {
	case len(d.nodes) == 0:
		inputs.Errorf("inputs must have at least one input, such as x: {dist: uniform, min: 0, max: 1}")
	case len(d.nodes) > maxInputs:
		inputs.Errorf("there are %d inputs, more than the limit of %d", len(d.nodes), maxInputs)
	}
	for i, node := range d.nodes {
		input, ok := law.Input{}, false
		if len(d.nodes) <= maxInputs {
			input, ok = d.input(node.About("input " + node.Key()))
		}
		if !ok {
			input = law.Input{Name: node.Key(), Law: law.Uniform{Max: 1}}
		}
		d.inputs, d.values, d.broken = append(d.inputs, input), append(d.values, input.Value), append(d.broken, !ok)
		d.scope[input.Name] = formula.Place{Column: i}
	}
	joint = law.NewJoint(d.inputs, d.copulas(dependence)...)
	if !dependence.Failed() { // a lost copula may be what keeps a law valid
		for _, fault := range joint.Probe() {
			d.reportFault(fault)
		}
	}
	return joint, d.readers
}

// decodeLaw reads a law among an analysis's options, as if it followed all the inputs.
func (d *decoder) decodeLaw(option *document.Node) (law.Input, bool) {
	inputs := d.Inputs.Inputs()
	reader := inputsDecoder{readTable: d.readTable, inputs: inputs, scope: formula.Columns(d.Inputs.Names()), broken: make([]bool, len(inputs))}
	for _, input := range inputs {
		reader.values = append(reader.values, input.Value)
	}
	return reader.input(option)
}

func (d *inputsDecoder) input(node *document.Node) (law.Input, bool) {
	if !formula.IsName(node.Key()) {
		node.KeyErrorf("a name must be made of letters, digits and _, and not begin with a digit")
	}
	if !node.IsMapping() {
		node.Errorf("give a law, such as {dist: normal, mean: 0, sd: 1} or {dist: constant, value: 1}")
		return law.Input{}, false
	}
	families := append(law.Families(), "choice", "constant", "seed", "kde", "fit", "maxent")
	if !node.Get("dist").Present() {
		node.Errorf("dist is missing; it is one of %s", strings.Join(families, ", "))
	}
	switch family := familyOf(node.Get("dist"), families); family {
	case "":
		return law.Input{}, false
	case "choice":
		return d.choice(requireParameters(node, family, "dist", "values", "weights"))
	case "constant":
		return d.constant(requireParameters(node, family, "dist", "value"))
	case "seed":
		return law.NewSeed(node.Keys("dist").Key()), true
	case "kde":
		return d.kernel(requireParameters(node, family, "dist", "data", "column", "min", "max", "bandwidth", "truncate"))
	case "fit":
		return d.fitted(requireParameters(node, family, "dist", "data", "column", "family", "by", "prior", "min", "max", "truncate"))
	case "maxent":
		return d.maxEntropy(node)
	default:
		return d.continuous(node, law.Forms(family))
	}
}

func (d *inputsDecoder) continuous(node *document.Node, forms []law.Form) (law.Input, bool) {
	keys := []string{"dist", "truncate"}
	var used []law.Form
	var ways []string
	for _, form := range forms {
		keys, ways = append(keys, form.Names...), append(ways, strings.Join(form.Names, " and "))
		if slices.ContainsFunc(form.Names, func(name string) bool { return node.Get(name).Present() }) {
			used = append(used, form)
		}
	}
	if forms[0].Family != "maxent" { // whose form has only the keys given
		requireParameters(node, forms[0].Family, keys...)
	}
	if len(used) > 1 {
		node.Errorf("give either %s, not a mix of both", strings.Join(ways, ", or "))
		return law.Input{}, false
	}
	spec, ok := law.Spec{Form: append(used, forms[0])[0]}, true
	for _, name := range spec.Form.Names {
		value, optional := spec.Form.Defaults[name]
		term := law.Term{Value: value}
		if !optional || node.Get(name).Present() {
			term = d.term(node.Require(name), &ok)
		}
		spec.Terms = append(spec.Terms, term)
	}
	return d.truncated(node, spec, ok)
}

// truncated makes an input of a law and its truncation, unless the law is not ok.
func (d *inputsDecoder) truncated(node *document.Node, spec law.Spec, ok bool) (law.Input, bool) {
	spec.Bounds = d.bounds(node.Get("truncate"), &ok)
	if !ok {
		return law.Input{}, false
	}
	input, err := law.NewInput(node.Key(), spec)
	return input, acceptLaw(node, err, "")
}

var infiniteBound = regexp.MustCompile(`(?i)^[-+]?\.?inf(inity)?$`)

func (d *inputsDecoder) bounds(node *document.Node, ok *bool) []law.Term {
	if !node.Present() {
		return nil
	}
	if !node.IsList() || len(node.List()) != 2 {
		node.Errorf("truncate must be [low, high], with null for an open side")
		*ok = false
		return nil
	}
	bounds := []law.Term{{Value: math.Inf(-1)}, {Value: math.Inf(1)}}
	for i, end := range node.List() {
		text := end.Text("")
		_, named := d.scope[strings.TrimLeft(text, "+-")]
		switch {
		case !end.Present():
		case named || !infiniteBound.MatchString(text):
			bounds[i] = d.term(end, ok)
		case text[0] == '-':
			bounds[i].Value = math.Inf(-1)
		default:
			bounds[i].Value = math.Inf(1)
		}
	}
	return bounds
}

// term reads a number, or a formula of the inputs above. It clears ok if it cannot.
func (d *inputsDecoder) term(node *document.Node, ok *bool) law.Term {
	var parsed *formula.Formula
	var err error
	if node.IsScalar() {
		parsed, err = formula.Parse(node.Text(""))
	}
	if err != nil && strings.ContainsAny(node.Text(""), "(*/^?") {
		node.Errorf("%s: %v", node.Key(), err)
	}
	if parsed == nil || len(parsed.Names()) == 0 {
		value := node.Number(math.NaN())
		*ok = *ok && !math.IsNaN(value)
		return law.Term{Value: value}
	}
	parents, usable := d.parents(node, parsed)
	program, err := parsed.Bind(d.scope)
	if usable && err != nil {
		node.Errorf("%s: %v", node.Key(), err)
	}
	if !usable || err != nil {
		*ok = false
		return law.Term{}
	}
	if len(parents) > 0 {
		return law.Term{Formula: parsed, Program: program, Parents: parents}
	}
	value := program.At(d.values)
	if math.IsNaN(value) || math.IsInf(value, 0) {
		node.Errorf("%s must be a finite number, but %s is %g", node.Key(), node.Text(""), value)
		*ok = false
	}
	return law.Term{Value: value}
}

// parents lists the varying inputs in a formula, and reports whether all its names can be used.
func (d *inputsDecoder) parents(node *document.Node, parsed *formula.Formula) (parents []int, usable bool) {
	for _, name := range parsed.Names() {
		place, above := d.scope[name]
		switch {
		case !above && name == "pi":
			continue
		case !above && slices.ContainsFunc(d.nodes, func(n *document.Node) bool { return n.Key() == name }):
			node.Errorf("%s uses %s, but a parameter may use only the inputs above its own", node.Key(), name)
		case !above:
			node.Errorf("%s must be a number or a formula of the inputs above, and none is named %q%s",
				node.Key(), name, document.Suggest(name, d.names()))
		case d.broken[place.Column]: // already reported
		case d.inputs[place.Column].Labels != nil:
			node.Errorf("%s uses %s, which is text and cannot be used in a formula", node.Key(), name)
		default:
			if d.inputs[place.Column].Law != nil {
				parents = append(parents, place.Column)
			} else if len(d.inputs) < len(d.nodes) { // and not a law among the options
				d.readers[name] = d.nodes[len(d.inputs)].Key()
			}
			continue
		}
		return nil, false
	}
	return parents, true
}

// names lists the inputs read so far, or the last of very many.
func (d *inputsDecoder) names() []string {
	const mostSuggested = 200
	var names []string
	for _, input := range d.inputs[max(len(d.inputs)-mostSuggested, 0):] {
		names = append(names, input.Name)
	}
	return names
}

func (d *inputsDecoder) reportFault(fault law.Fault) {
	var values []string
	for _, parent := range fault.Parents {
		values = append(values, fmt.Sprintf("%s = %.6g", parent.Name, parent.Value))
	}
	acceptLaw(d.nodes[fault.Input], fault.Err, fmt.Sprintf(
		" (when %s); truncate the inputs that it uses, or change the formula", strings.Join(values, ", ")))
}

// acceptLaw reports whether err is nil, and else notes it at the key to blame.
func acceptLaw(node *document.Node, err error, advice string) bool {
	if broken, is := errors.AsType[*law.ParameterError](err); is && node.Get(broken.Key).Present() {
		node = node.Get(broken.Key)
	}
	if err != nil {
		node.Errorf("%v%s", err, advice)
	}
	return err == nil
}
