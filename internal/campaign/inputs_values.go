package campaign

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"alea/internal/document"
	"alea/internal/formula"
	"alea/internal/law"
)

func (d *inputsDecoder) constant(node *document.Node) (law.Input, bool) {
	value := node.Require("value")
	if d.isText(value) {
		d.warnOfText(value)
		return law.NewTextConstant(node.Key(), value.Text("")), true
	}
	ok := true
	number := d.fixedNumber(value, &ok)
	return law.NewConstant(node.Key(), number), ok
}

func (d *inputsDecoder) choice(node *document.Node) (law.Input, bool) {
	list := node.Require("values")
	items := list.List()
	if len(items) == 0 {
		list.Errorf("values must have at least one value")
		return law.Input{}, false
	}
	var values []float64
	var labels []string
	ok, text, seen := true, slices.ContainsFunc(items, d.isLabel), map[string]bool{}
	for _, item := range items {
		switch {
		case !item.IsScalar():
			item.Errorf("each of the values must be a number or a text; put quotes around null, brackets and braces")
			ok = false
		case !text:
			values = append(values, d.fixedNumber(item, &ok))
		case seen[item.Text("")]:
			item.Errorf("%q is among the values twice; give it once, with a larger weight", item.Text(""))
		default:
			labels, seen[item.Text("")] = append(labels, item.Text("")), true
		}
	}
	if list.IsScalar() && strings.Contains(list.Text(""), ",") {
		list.Errorf("values must be a list in brackets, such as [a, b]")
	}
	if ok && text {
		d.warnOfMixedValues(list)
	}
	weights := d.weights(node.Get("weights"), len(items), &ok)
	if !ok || node.Failed() {
		return law.Input{}, false
	}
	input, err := law.NewChoiceInput(node.Key(), values, labels, weights)
	return input, acceptLaw(node, err, "")
}

func (d *inputsDecoder) weights(node *document.Node, count int, ok *bool) []law.Term {
	if !node.Present() {
		return nil
	}
	var weights []law.Term
	for _, item := range node.List() {
		if !item.Present() {
			item.Errorf("each of the weights must be a number")
		}
		weights = append(weights, d.term(item, ok))
	}
	if len(weights) != count {
		node.Errorf("there must be as many weights as values, got %d for %d", len(weights), count)
	}
	return weights
}

// fixedNumber is term for a value that must not vary.
func (d *inputsDecoder) fixedNumber(node *document.Node, ok *bool) float64 {
	term := d.term(node, ok)
	if len(term.Parents) > 0 {
		node.Errorf("%s cannot use %s, which varies; put the formula in the template, as in {{%s}}, or in an output",
			node.Key(), d.inputs[term.Parents[0]].Name, node.Text(""))
		*ok = false
	}
	return term.Value
}

var (
	// spoiltNumber is meant as a number, and gets a number's error message.
	spoiltNumber = regexp.MustCompile(`(?i)^[-+]?(\d+,\d+(e[-+]?\d+)?|\d+\.?\d*e[-+−–]?\d+|[−–]\d+\.?\d*(e[-+−–]?\d+)?|\.inf|\.nan)$`)
	// code would not survive as a number: it has a leading zero, more digits than
	// a number holds, or is a date or a range that would be worked out.
	code = regexp.MustCompile(`^(?:[-+]?0\d+(?:[./]\d+)?|\d{17,}|[\d.]+(?:-[\d.]+)+|\d+/0\d+|\d+/\d+/\d+)$`)
)

// isText reports whether a value is neither a number nor a formula of the inputs above.
func (d *inputsDecoder) isText(node *document.Node) bool {
	if !node.IsScalar() || spoiltNumber.MatchString(node.Text("")) {
		return false
	}
	parsed, err := formula.Parse(node.Text(""))
	if err == nil {
		_, err = parsed.Bind(d.scope)
	}
	return err != nil || code.MatchString(node.Text(""))
}

// isLabel is isText for one of a choice's values. There quotes also keep what a
// number would respell, such as "1.10". A formula that needs them stays one.
func (d *inputsDecoder) isLabel(node *document.Node) bool {
	if text := d.isText(node); text || !node.IsScalar() || !node.Quoted() {
		return text
	}
	written := node.Text("")
	if value, err := strconv.ParseFloat(written, 64); err == nil {
		return written != strconv.FormatFloat(value, 'f', -1, 64)
	}
	parsed, err := formula.Parse(written)
	return err != nil || len(parsed.Names()) == 0 && !strings.Contains(written, "(")
}

// warnOfText points out a text that looks like a formula with a wrong name in it.
func (d *inputsDecoder) warnOfText(node *document.Node) {
	parsed, err := formula.Parse(node.Text(""))
	if err != nil {
		return
	}
	usesInput := slices.ContainsFunc(parsed.Names(), func(name string) bool {
		_, above := d.scope[name]
		return above
	})
	if _, err := parsed.Bind(d.scope); err != nil && (usesInput || strings.ContainsAny(node.Text(""), "*^(")) {
		node.Warnf("%q is taken as text, not as a formula: %v", node.Text(""), err)
	}
}

// warnOfMixedValues points out the one text, perhaps a slip, that makes text of several numbers.
func (d *inputsDecoder) warnOfMixedValues(list *document.Node) {
	items := list.List()
	texts := slices.DeleteFunc(slices.Clone(items), func(item *document.Node) bool { return !d.isLabel(item) })
	if len(texts) == 1 && len(items) > 2 && !texts[0].Quoted() {
		texts[0].Warnf("%q is not a number, so all the values are taken as text", texts[0].Text(""))
	}
}
