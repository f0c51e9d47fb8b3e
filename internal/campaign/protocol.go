package campaign

import (
	"encoding/json"
	"math"
	"regexp"
	"slices"
	"strings"

	"alea/internal/document"
	"alea/internal/law"
	"alea/internal/simulator"
	pb "alea/proto/workerv1"
)

var protocols = map[string]pb.Protocol{
	"dakota": pb.Protocol_PROTOCOL_DAKOTA, "dakota-aprepro": pb.Protocol_PROTOCOL_DAKOTA_APREPRO, "lines": pb.Protocol_PROTOCOL_LINES,
}

// decodeProtocol reads the keys that replace a plain command.
func (d *decoder) decodeProtocol(section *document.Node) {
	protocol, start := section.Get("protocol"), section.Get("start_timeout")
	d.Model.Protocol = protocols[protocol.OneOf("", "dakota", "dakota-aprepro", "lines")]
	d.Model.StartTimeoutSeconds = start.Duration(0).Seconds()
	lines := d.Model.Protocol == pb.Protocol_PROTOCOL_LINES
	switch {
	case section.Get("umbridge").Present():
		d.decodeUMBridge(section)
	case protocol.Failed():
	case protocol.Present() && d.Model.OnlyFormulas():
		section.Get("command").Errorf("command is missing, and protocol says how to talk to one")
	case start.Present() && !lines:
		start.KeyErrorf("start_timeout serves only protocol lines")
	case d.Model.Dakota():
		d.fitInputsToDakota(protocol)
	}
}

func (d *decoder) fitInputsToDakota(protocol *document.Node) {
	unwritable := "\r\n"
	if d.Model.Protocol == pb.Protocol_PROTOCOL_DAKOTA_APREPRO {
		unwritable += `"`
	}
	written := d.inputsSection.Entries()
	for i, input := range d.Inputs.Inputs() {
		for _, label := range input.Labels {
			if strings.ContainsAny(label, unwritable) || strings.TrimSpace(label) == "" {
				protocol.Errorf("the value %q of input %s cannot be written in this form of Dakota's parameters file", label, input.Name)
			}
		}
		// Dakota writes a discrete integer without a point, and drivers parse it so.
		if d.Model.NumberFormat == "" && len(input.Labels) == 0 && onlyIntegers(input) && !writtenAsReal(written[i]) {
			d.Model.Inputs[i].Whole = true
		}
	}
}

func onlyIntegers(input law.Input) bool {
	fractional := func(x float64) bool { return x != math.Trunc(x) || math.Abs(x) > math.MaxInt32 }
	if choice, ok := input.Law.(law.Choice); ok {
		values, _ := choice.Atoms()
		return !slices.ContainsFunc(values, fractional)
	}
	return input.Law == nil && !fractional(input.Value)
}

var realNumber = regexp.MustCompile(`\.|\d[eE]`)

// writtenAsReal reports whether a constant or a choice has a value such as 20.0 or 2e1.
// A template that gets 20 in its place may divide as integers, or misread a fixed field.
func writtenAsReal(input *document.Node) bool {
	return slices.ContainsFunc(slices.Concat(input.Get("value").List(), input.Get("values").List()), func(value *document.Node) bool {
		return realNumber.MatchString(value.Text(""))
	})
}

func (d *decoder) decodeUMBridge(section *document.Node) {
	for _, key := range []string{"command", "protocol", "templates", "files", "env", "workdir", "keep", "number_format", "max_width", "start_timeout"} {
		if section.Get(key).Present() {
			section.Get(key).KeyErrorf("%s does not go with umbridge, whose server makes the runs", key)
		}
	}
	server := section.Get("umbridge").Keys("url", "name", "config")
	d.Model.Umbridge = new(pb.UMBridge)
	if !server.IsMapping() {
		return
	}
	address, name := server.Require("url"), server.Require("name")
	d.Model.Umbridge = &pb.UMBridge{
		Url: strings.TrimRight(strings.TrimSpace(address.Text("")), "/"), Name: name.Text(""), Config: decodeConfig(server.Get("config")),
	}
	if _, err := simulator.ParseURL(d.Model.Umbridge.Url); err != nil && !address.Failed() {
		address.Errorf("%v", err)
	}
	for _, input := range d.Inputs.Inputs() {
		if len(input.Labels) > 0 {
			server.KeyErrorf("a UM-Bridge server takes only numbers, and the values of input %s are text", input.Name)
		}
	}
}

// decodeConfig gives a JSON object with sorted keys, or "" for an empty one.
func decodeConfig(node *document.Node) string {
	if len(node.Entries()) == 0 {
		return ""
	}
	text, _ := json.Marshal(jsonValue(node)) // it holds only what JSON can
	return string(text)
}

func jsonValue(node *document.Node) any {
	switch {
	case node.IsMapping():
		object := map[string]any{}
		for _, entry := range node.Entries() {
			object[entry.Key()] = jsonValue(entry)
		}
		return object
	case node.IsList():
		list := []any{}
		for _, item := range node.List() {
			list = append(list, jsonValue(item))
		}
		return list
	case !node.Present():
		return nil
	}
	text := node.Text("")
	if !node.Quoted() && json.Valid([]byte(text)) {
		return json.RawMessage(text)
	}
	return text
}
