package campaign

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strings"

	pb "alea/proto/workerv1"
)

// Fingerprint is all that decides whether stored runs belong to a campaign, in
// enough detail to say what changed. It is stored, so its form is fixed.
type Fingerprint struct {
	Seed       int               `json:"seed"`
	Order      []string          `json:"order"`
	Inputs     map[string]string `json:"inputs"`
	Dependence []string          `json:"dependence"`
	// Model describes each part of the model, under a name such as "the command".
	Model map[string]string `json:"model"`
	// Read says how each output is read from the simulator.
	Read map[string]string `json:"read"`
	// Formulas are the outputs of a model that has no simulator.
	Formulas map[string]string `json:"formulas"`
}

// Fingerprint describes a campaign that was loaded with its files.
func (c *Campaign) Fingerprint() Fingerprint {
	f := Fingerprint{
		Seed: c.Seed, Order: c.Inputs.Names(), Dependence: c.Inputs.Dependence(),
		Inputs: map[string]string{}, Model: map[string]string{}, Read: map[string]string{}, Formulas: map[string]string{},
	}
	for _, input := range c.Inputs.Inputs() {
		f.Inputs[input.Name] = input.Description
	}
	if server := c.Model.Umbridge; server != nil {
		f.Model["the umbridge url"], f.Model["the umbridge name"], f.Model["the umbridge config"] = server.Url, server.Name, server.Config
	} else if !c.Model.OnlyFormulas() {
		if !c.Model.Plain() {
			f.Model["the protocol"] = c.Model.Protocol.String()
		}
		f.Model["the command"] = c.Model.Command
		for _, variable := range c.Model.Env {
			f.Model["env "+variable.Name] = fmt.Sprintf("%x", sha256.Sum256([]byte(variable.Value)))
		}
	}
	for _, file := range c.Model.Files {
		kind := "file "
		if file.Template {
			kind = "template "
		}
		f.Model[kind+file.Path] = file.Sha256
	}
	for i, output := range c.Model.Outputs {
		switch {
		case output.GetFormula() != "":
			f.Formulas[output.Name] = output.GetFormula()
		case c.Model.Dakota() || c.Model.Umbridge != nil:
			f.Read[output.Name] = fmt.Sprintf("result number %d", i+1)
		case !c.Model.Plain():
			f.Read[output.Name] = "json " + output.Name
		default:
			f.Read[output.Name] = describeReading(output)
		}
	}
	return f
}

// ModelDigest stands for all that decides the outputs at a point.
func (f Fingerprint) ModelDigest() [sha256.Size]byte {
	return sha256.Sum256(fmt.Appendf(nil, "%q %q %q", f.Model, f.Read, f.Formulas))
}

func describeReading(output *pb.Output) string {
	how := "NAME = number"
	switch source := output.Source.(type) {
	case *pb.Output_Regex:
		how = "regex " + source.Regex
	case *pb.Output_Json:
		how = "json " + source.Json
	case *pb.Output_Column:
		how = "column " + source.Column
	}
	if output.File != "" {
		how += " in " + output.File
	}
	return how
}

// Changes are the differences between two fingerprints, each a phrase.
type Changes struct {
	// Points are changes of seed or inputs, after which no stored run is of use.
	Points []string
	// Unread are new outputs that the stored runs cannot give.
	Unread []string
	// Model are the changes that a user may declare harmless.
	Model []string
}

// All lists every change.
func (c Changes) All() []string { return slices.Concat(c.Points, c.Unread, c.Model) }

// Since says what has changed since an earlier fingerprint.
func (f Fingerprint) Since(old Fingerprint) Changes {
	var changes Changes
	if f.Seed != old.Seed {
		changes.Points = append(changes.Points, fmt.Sprintf("the seed changed from %d to %d", old.Seed, f.Seed))
	}
	inputs := differences("input ", old.Inputs, f.Inputs, true)
	if len(inputs) == 0 && !slices.Equal(f.Order, old.Order) {
		inputs = append(inputs, "the order of the inputs changed; it was "+strings.Join(old.Order, ", "))
	}
	changes.Points = append(changes.Points, inputs...)
	if !slices.Equal(slices.Sorted(slices.Values(f.Dependence)), slices.Sorted(slices.Values(old.Dependence))) {
		changes.Points = append(changes.Points, "the dependence between the inputs changed")
	}

	read := maps.Clone(f.Read)
	for _, name := range slices.Sorted(maps.Keys(f.Read)) {
		if _, stored := old.Read[name]; !stored {
			changes.Unread = append(changes.Unread, fmt.Sprintf("output %s was added to the model, and the stored runs did not read it", name))
			delete(read, name)
		}
	}
	// A formula may come and go: it is computed from the stored runs.
	oldFormulas, formulas := maps.Clone(old.Formulas), maps.Clone(f.Formulas)
	maps.DeleteFunc(oldFormulas, func(name, _ string) bool { return f.Formulas[name] == "" })
	maps.DeleteFunc(formulas, func(name, _ string) bool { return old.Formulas[name] == "" })
	changes.Model = slices.Concat(
		differences("in the model, ", old.Model, f.Model, false),
		differences("in the model, output ", old.Read, read, true),
		differences("in the model, the formula of output ", oldFormulas, formulas, true))
	return changes
}

func differences(prefix string, old, now map[string]string, withValues bool) []string {
	var phrases []string
	for name, was := range old {
		switch is, kept := now[name]; {
		case !kept:
			phrases = append(phrases, prefix+name+" was removed")
		case is != was && withValues:
			phrases = append(phrases, fmt.Sprintf("%s%s changed from %.200s to %.200s", prefix, name, was, is))
		case is != was:
			phrases = append(phrases, prefix+name+" changed")
		}
	}
	for name := range now {
		if _, had := old[name]; !had {
			phrases = append(phrases, prefix+name+" was added")
		}
	}
	slices.Sort(phrases)
	return phrases
}
