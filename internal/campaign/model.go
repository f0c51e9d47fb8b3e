package campaign

import (
	"cmp"
	"slices"
	"strings"

	"alea/internal/document"
	"alea/internal/formula"
	"alea/internal/run"
	"alea/internal/simulator"
	"alea/internal/template"
	pb "alea/proto/workerv1"
)

// Limits on a model, far above real use.
const (
	maxOutputs  = 100_000
	maxCommand  = 100_000 // bytes; the system's own limit is little more
	maxRetries  = 1000
	maxCPUs     = 1 << 16
	maxParallel = 1 << 30
	maxWidth    = 1000
)

var keepChoices = map[string]pb.Keep{"failed": pb.Keep_KEEP_FAILED, "all": pb.Keep_KEEP_ALL, "none": pb.Keep_KEEP_NONE}

func (d *decoder) decodeModel(section *document.Node) {
	section.Keys("command", "templates", "files", "outputs", "timeout", "retries", "cpus", "max_parallel",
		"env", "workdir", "keep", "number_format", "max_width", "protocol", "umbridge", "start_timeout")
	d.Retries = section.Get("retries").Int(0, 0, maxRetries)
	d.MaxParallel = section.Get("max_parallel").Int(0, 1, maxParallel)
	d.Model = &pb.Model{
		Name:           d.Name,
		Command:        strings.TrimSpace(section.Get("command").Text("")),
		Env:            decodeEnv(section.Get("env")),
		NumberFormat:   section.Get("number_format").Text(""),
		MaxWidth:       uint32(section.Get("max_width").Int(0, 1, maxWidth)),
		TimeoutSeconds: section.Get("timeout").Duration(0).Seconds(),
		Cpus:           uint32(section.Get("cpus").Int(1, 1, maxCPUs)),
		Workdir:        section.Get("workdir").Text(""),
		Keep:           keepChoices[section.Get("keep").OneOf("failed", "failed", "all", "none")],
	}
	for _, input := range d.Inputs.Inputs() {
		d.Model.Inputs = append(d.Model.Inputs, &pb.Input{Name: input.Name, Labels: input.Labels, Whole: input.Whole})
	}
	if format := d.Model.NumberFormat; format != "" {
		if err := template.CheckFormat(format); err != nil {
			section.Get("number_format").Errorf("number_format: %v", err)
			d.Model.NumberFormat = ""
		}
	}
	if len(d.Model.Command) > maxCommand {
		section.Get("command").Errorf("the command is longer than the limit of %d bytes; put it in a script under templates", maxCommand)
	}
	d.decodeProtocol(section)
	if d.main != nil && !section.Get("outputs").Present() {
		d.decodeOutputs(d.main.outputsSection)
	} else {
		d.decodeOutputs(section.Require("outputs"))
	}

	read := slices.IndexFunc(d.Outputs, func(output run.Output) bool { return output.Formula == "" })
	switch {
	case section.Failed():
	case d.Model.OnlyFormulas() && read >= 0:
		section.Get("command").Errorf("command is missing, and output %s has no formula, so it must be read from a simulator", d.Outputs[read].Name)
	case !d.Model.OnlyFormulas() && read < 0:
		section.Get("outputs").Errorf("every output is a formula, so nothing of the simulator would be used; read an output from it, or remove it")
	case d.Model.OnlyFormulas() && (section.Get("templates").Present() || section.Get("files").Present()):
		section.Get("command").Errorf("command is missing, and templates and files serve only a command")
	}
}

func decodeEnv(section *document.Node) []*pb.Variable {
	var env []*pb.Variable
	for _, entry := range section.Entries() {
		if entry.Key() == "" || strings.ContainsAny(entry.Key(), "= \x00") {
			entry.KeyErrorf("%q is not the name of a variable; write NAME: value", entry.Key())
		}
		env = append(env, &pb.Variable{Name: entry.Key(), Value: entry.Text("")})
	}
	slices.SortFunc(env, func(a, b *pb.Variable) int { return cmp.Compare(a.Name, b.Name) })
	return env
}

// decodeOutputs gives workers the outputs that are read, if there is a simulator.
// The formulas on top of those are computed from the store, so that one that
// fails or changes costs no run.
func (d *decoder) decodeOutputs(section *document.Node) {
	entries := section.Entries()
	if len(entries) == 0 || len(entries) > maxOutputs {
		section.Errorf("a model has from 1 to %d outputs, and this has %d", maxOutputs, len(entries))
		return
	}
	visible := map[string]symbol{}
	for _, input := range d.Inputs.Inputs() {
		visible[input.Name] = symbol{text: len(input.Labels) > 0}
	}
	for _, entry := range entries {
		name := entry.Key()
		entry.About("output " + name)
		if _, taken := visible[name]; taken {
			entry.KeyErrorf("an input has the same name")
		} else if !formula.IsName(name) {
			entry.KeyErrorf("a name has only letters, digits and _, and does not begin with a digit")
		}
		output := d.decodeOutput(entry, visible)
		d.Outputs = append(d.Outputs, run.Output{Name: name, Formula: output.GetFormula()})
		if d.Model.OnlyFormulas() || output.GetFormula() == "" {
			d.Model.Outputs = append(d.Model.Outputs, output)
		}
		fromProtocol := output.Source == nil && !d.Model.Plain() && !d.Model.Dakota()
		visible[name] = symbol{mayBeVector: output.GetJson() != "" || output.GetColumn() != "" || fromProtocol}
	}
}

// A symbol is a name that a formula can see.
type symbol struct{ text, mayBeVector bool }

func (d *decoder) decodeOutput(entry *document.Node, visible map[string]symbol) *pb.Output {
	if entry.IsScalar() {
		entry.Errorf("say what the text is, as in {formula: ...} or {regex: ...}")
	}
	entry.Keys("formula", "regex", "json", "column", "file")
	output := &pb.Output{Name: entry.Key(), File: entry.Get("file").Text("")}
	for _, source := range entry.Entries() {
		text := source.Text("")
		if text == "" {
			source.Errorf("%s is empty", source.Key())
		}
		if source.Key() != "file" && output.Source != nil {
			source.KeyErrorf("give only one of formula, regex, json and column")
		}
		switch source.Key() {
		case "formula":
			output.Source = &pb.Output_Formula{Formula: d.decodeFormula(source, visible)}
		case "regex":
			output.Source = &pb.Output_Regex{Regex: text}
		case "json":
			output.Source = &pb.Output_Json{Json: text}
		case "column":
			output.Source = &pb.Output_Column{Column: text}
		}
	}
	if output.GetFormula() != "" && output.File != "" {
		entry.Get("file").KeyErrorf("a formula reads no file")
	}
	if !d.Model.Plain() && output.GetFormula() == "" && len(entry.Entries()) > 0 {
		entry.Errorf("the protocol says where this output is; declare it as {}")
	}
	if !entry.Failed() && output.GetFormula() == "" {
		if err := simulator.CheckOutput(output); err != nil {
			entry.Errorf("%v", err)
		}
	}
	return output
}

// decodeFormula returns the formula in its canonical spelling.
func (d *decoder) decodeFormula(node *document.Node, visible map[string]symbol) string {
	parsed, err := formula.Parse(node.Text(""))
	if err != nil {
		node.Errorf("%v", err)
		return node.Text("")
	}
	scope, lengthsKnown := formula.Scope{}, true
	for _, name := range parsed.Names() {
		d.used[name] = true
		switch found, known := visible[name]; {
		case !known && name != "pi":
			node.Errorf("the formula uses %q, which is not an input or an output above it%s", name, document.Suggest(name, d.names()))
		case found.text:
			node.Errorf("the formula uses %s, whose values are text", name)
		case known:
			scope[name], lengthsKnown = formula.Place{}, lengthsKnown && !found.mayBeVector
		}
	}
	if _, err := parsed.Bind(scope); err != nil && lengthsKnown {
		node.Errorf("%v", err)
	}
	return parsed.String()
}

// names lists the inputs, and the outputs decoded so far.
func (d *decoder) names() []string {
	names := d.Inputs.Names()
	for _, output := range d.Outputs {
		names = append(names, output.Name)
	}
	return names
}
