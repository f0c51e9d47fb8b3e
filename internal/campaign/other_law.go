package campaign

import (
	"alea/internal/document"
	"alea/internal/formula"
	"alea/internal/law"
)

// decodeLaw reads a law among an analysis's options, as if it followed all the inputs.
func (d *decoder) decodeLaw(option *document.Node) (law.Input, bool) {
	inputs := d.Inputs.Inputs()
	reader := inputsDecoder{readTable: d.readTable, inputs: inputs, scope: formula.Columns(d.Inputs.Names()), broken: make([]bool, len(inputs))}
	for _, input := range inputs {
		reader.values = append(reader.values, input.Value)
	}
	return reader.input(option)
}
