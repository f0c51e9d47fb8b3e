package campaign

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"alea/internal/document"
	"alea/internal/fit"
	"alea/internal/formula"
	"alea/internal/law"
)

func (d *inputsDecoder) maxEntropy(node *document.Node) (law.Input, bool) {
	requireParameters(node, "maxent", append([]string{"dist", "truncate"}, law.MaxEntropyNames...)...)
	given := slices.DeleteFunc(slices.Clone(law.MaxEntropyNames), func(name string) bool { return !node.Get(name).Present() })
	form, err := law.MaxEntropy(given)
	if node.Failed() || !acceptLaw(node, err, "") {
		return law.Input{}, false
	}
	return d.continuous(node, []law.Form{form})
}

func (d *inputsDecoder) kernel(node *document.Node) (law.Input, bool) {
	ok := true
	low, high := d.fixedOr(node.Get("min"), math.Inf(-1), &ok), d.fixedOr(node.Get("max"), math.Inf(1), &ok)
	sample := d.sample(node)
	if sample == nil {
		return law.Input{}, false
	}
	bandwidth := d.fixedOr(node.Get("bandwidth"), sample.Bandwidth(), &ok)
	if ok && bandwidth <= 0 {
		node.Get("bandwidth").Errorf("bandwidth must be positive, got %v", bandwidth)
	}
	if !ok || node.Failed() {
		return law.Input{}, false
	}
	kernel, err := sample.Kernel(bandwidth, low, high)
	if !acceptLaw(node, err, "") {
		return law.Input{}, false
	}
	if share := sample.NegativeShare(kernel); share > 1e-3 && !node.Get("min").Present() && !node.Get("truncate").Present() {
		node.Warnf("%.2g%% of the law is negative, though none of the data are; if the quantity cannot be, add min: 0", 100*share)
	}
	spec, parts := law.Spec{Form: law.Fixed(kernel)}, []string{sample.Describe()}
	for i, key := range []string{"min", "max", "bandwidth"} {
		if node.Get(key).Present() {
			parts = append(parts, fmt.Sprint(key, " ", []float64{low, high, bandwidth}[i]))
		}
	}
	if spec.Origin = "kde(" + strings.Join(parts, ", ") + ")"; !node.Get("bandwidth").Present() {
		spec.Remark = fmt.Sprintf("bandwidth %.6g", bandwidth)
	}
	return d.truncated(node, spec, true)
}

func (d *inputsDecoder) fitted(node *document.Node) (law.Input, bool) {
	ok := true
	model := fit.Model{
		Family: familyOf(node.Require("family"), law.Families()),
		Min:    d.fixedOr(node.Get("min"), 0, &ok), Max: d.fixedOr(node.Get("max"), 1, &ok),
	}
	method := fitMethod(node.Get("by"))
	for _, key := range []string{"min", "max"} {
		if node.Get(key).Present() && model.Family != "beta" && model.Family != "" {
			node.Get(key).Errorf("%s is only for the bounds of a beta law; to cut another, use truncate", key)
		}
	}
	var prior fit.Prior
	switch section := node.Get("prior"); {
	case node.Failed():
	case section.Present() && !fit.UsesPrior(method):
		section.Errorf("a fit by %s has no use for a prior; add by: posterior or by: map", method)
	case section.Present():
		prior = d.prior(section, model.Family, &ok)
	case method == "map":
		node.Get("by").Warnf("with no prior, map is the same as likelihood")
	}
	sample := d.sample(node)
	if sample == nil || !ok || node.Failed() {
		return law.Input{}, false
	}
	estimate, err := model.Fit(sample, method, prior)
	if !acceptLaw(node, err, "") {
		return law.Input{}, false
	}
	if method == "moments" && estimate.Excludes(sample) {
		node.Get("by").Warnf("the law with these moments rules out some of the data; by: likelihood does not")
	}
	spec := estimate.Spec(sample)
	spec.Origin = model.Describe(sample, method, prior)
	return d.truncated(node, spec, true)
}

func fitMethod(by *document.Node) string {
	if by.IsScalar() {
		if method, known := fit.MethodNamed(by.Text("")); known {
			return method
		}
	}
	return by.OneOf("likelihood", fit.Methods...)
}

// fixedOr reads a number that may be left out.
func (d *inputsDecoder) fixedOr(node *document.Node, fallback float64, ok *bool) float64 {
	if !node.Present() {
		return fallback
	}
	term := d.term(node, ok)
	if len(term.Parents) > 0 {
		node.Errorf("%s cannot use %s, which varies: the data are fitted once", node.Key(), d.inputs[term.Parents[0]].Name)
		*ok = false
	}
	return term.Value
}

func (d *inputsDecoder) prior(section *document.Node, family string, ok *bool) (prior fit.Prior) {
	var names []string
	for _, form := range law.Forms(family) {
		names = append(names, fit.Fitted(form)...)
	}
	if !section.IsMapping() || section.Get("dist").Present() {
		section.Errorf("prior must give laws to parameters by name, such as {%s: {dist: uniform, min: 1, max: 2}}", names[0])
		*ok = false
		return nil
	}
	requireParameters(section, family, names...)
	for _, name := range names {
		node := section.Get(name)
		switch {
		case node.IsScalar():
			prior = append(prior, law.NewConstant(name, d.fixedOr(node, 0, ok)))
		case node.Present():
			belief, valid := d.input(node)
			if valid && (belief.Labels != nil || belief.Hierarchical() || law.IsDiscrete(belief.Law)) {
				node.Errorf("the prior of %s must be a number, or a continuous law that uses no varying input", name)
			}
			prior, *ok = append(prior, belief), *ok && valid
		}
	}
	if err := prior.Check(family); *ok && err != nil {
		section.Errorf("%v", err)
	}
	return prior
}

// ParsePrior reads the value of a `prior` key for a family, from a source such as a flag.
func ParsePrior(source, text, family string) (fit.Prior, error) {
	root, err := document.Parse(source, []byte(text))
	if err != nil {
		return nil, err
	}
	ok, d := true, &inputsDecoder{scope: formula.Scope{}, readTable: func(node *document.Node) *dataFile {
		node.Errorf("a prior can come from data only in a campaign file")
		return nil
	}}
	prior := d.prior(root, family, &ok)
	return prior, root.Err()
}

// sample reads the column that an input names, or notes an error and returns nil.
func (d *inputsDecoder) sample(node *document.Node) *fit.Sample {
	data, column := node.Require("data"), node.Get("column")
	name := column.Text("")
	if !data.Present() || column.Failed() {
		return nil
	}
	file := d.readTable(data)
	if file == nil {
		return nil
	}
	index, blamed, err := 0, column, error(nil)
	if column.Present() {
		index, err = file.FindByNameOrNumber(name)
	} else if blamed = data; file.Width() > 1 {
		if index, err = file.Find(node.Key()); err != nil {
			err = errors.New("it has several columns, and none has the input's name; choose one with column")
		}
	}
	if err != nil {
		blamed.Errorf("%s: %v", file.path, err)
		return nil
	}
	values, err := file.Optional(index)
	if err != nil {
		blamed.Errorf("%s: %v", file.path, err)
		return nil
	}
	sample, err := fit.NewSample(values.Values)
	if err != nil {
		blamed.Errorf("%s, column %.60q: %v", file.path, file.NamesOrNumbers()[index], err)
	} else if note := file.LeftOut(index, values.Values); note != "" {
		blamed.Warnf("%s: %s", file.path, note)
	}
	return sample
}
