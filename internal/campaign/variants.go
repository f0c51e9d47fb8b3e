package campaign

import (
	"cmp"
	"slices"

	"alea/internal/document"
	"alea/internal/run"
	pb "alea/proto/workerv1"
)

// readVariant decodes a model that an analysis runs in place of the campaign's,
// and returns its name. That is a digest of all that decides its results, so an
// edit opens new streams and costs no run of the other models.
func (d *decoder) readVariant(section *document.Node, key string) string {
	if d.recalled() {
		return d.Source.Variants[key]
	}
	for _, shared := range []string{"cpus", "retries", "max_parallel"} {
		if option := section.Get(shared); option.Present() {
			option.KeyErrorf("%s holds for every level; give it under the campaign's model", shared)
		}
	}
	v := decoder{Campaign: &Campaign{Source: d.Source, Name: d.Name, Inputs: d.Inputs, Shipped: d.Shipped}, used: d.used, inputsSection: d.inputsSection, main: d}
	v.decodeModel(section)
	v.shipFiles(section)
	if section.Failed() {
		return ""
	}
	v.checkPlaceholders(section)
	v.checkVariantOutputs(section)
	v.Model.Cpus = d.Model.Cpus

	name := run.VariantName(v.Fingerprint().ModelDigest())
	d.Source.Variants[key] = name
	at, known := slices.BinarySearchFunc(d.Model.Variants, name, func(v *pb.Variant, name string) int { return cmp.Compare(v.Name, name) })
	if !known {
		d.Model.Variants = slices.Insert(d.Model.Variants, at, &pb.Variant{Name: name, Model: v.Model})
	}
	return name
}

// checkVariantOutputs requires what the campaign's formulas are computed from.
func (d *decoder) checkVariantOutputs(section *document.Node) {
	for _, output := range d.main.Outputs {
		if _, _, found := d.Outputs.Find(output.Name); !found && output.Formula == "" {
			section.Get("outputs").Errorf("output %s is missing; a level gives every output that the campaign's model reads", output.Name)
		}
	}
	shared := false
	for _, output := range d.Outputs {
		own, _, found := d.main.Outputs.Find(output.Name)
		shared = shared || found
		if !d.Model.OnlyFormulas() && output.Formula != "" && output.Formula != own.Formula {
			section.Get("outputs").Get(output.Name).Errorf("the formulas on top of a simulator are those of the campaign's model; read %s from this level's simulator", output.Name)
		}
	}
	if !shared {
		section.Get("outputs").Errorf("none of these is an output of the campaign's model, such as %s", d.main.Outputs[0].Name)
	}
}
