package campaign

import (
	"slices"

	"alea/internal/document"
	"alea/internal/formula"
)

// maxUnusedShown is the warning that sums up the remaining unused inputs.
const maxUnusedShown = 5

// warnOfUnused names the inputs that cannot reach the model. The parents of a
// hierarchical law reach it through their children, and a protocol hands over all.
func (d *decoder) warnOfUnused(section *document.Node) {
	if d.readsInputsFile || !d.Model.Plain() {
		return
	}
	for _, entry := range section.Entries() {
		for _, parameter := range entry.Entries() {
			if parameter.IsMapping() || parameter.Key() == "dist" {
				continue
			}
			for _, item := range parameter.List() {
				d.markUsed(item.Text(""))
			}
		}
	}
	unused := slices.DeleteFunc(slices.Clone(section.Entries()), func(entry *document.Node) bool { return d.used[entry.Key()] })
	for i, entry := range unused {
		switch rest := unused[i+1:]; {
		case i == maxUnusedShown-1 && len(rest) > 1:
			entry.Warnf("unused too, as are %d more inputs, from %s to %s", len(rest), rest[0].Key(), rest[len(rest)-1].Key())
			return
		case d.Model.OnlyFormulas():
			entry.Warnf("unused: no formula refers to it")
		default:
			entry.Warnf("unused: no template, command or formula has {{%s}}, so the simulator sees it only in %s", entry.Key(), inputsFile)
		}
	}
}

// markSystems notes the inputs that the factors of a Galerkin system use.
func (d *decoder) markSystems(analyses *document.Node) {
	for _, options := range analyses.Entries() {
		if system := options.Get("system"); !system.Failed() {
			for _, term := range slices.Concat(system.Get("matrices").List(), system.Get("loads").List()) {
				d.markUsed(term.Get("factor").Text(""))
			}
		}
	}
}

func (d *decoder) markUsed(text string) {
	if parsed, err := formula.Parse(text); err == nil {
		for _, name := range parsed.Names() {
			d.used[name] = true
		}
	}
}
