// Package workerv1 is the protocol between a coordinator and its workers.
package workerv1

import (
	_ "embed" // for Source
	"iter"
)

// Source is the protocol's definition, from which workers in other languages are built.
//
//go:embed worker.proto
var Source []byte

// OnlyFormulas reports whether the model has no simulator, so that its runs cost
// next to nothing and travel in blocks.
func (x *Model) OnlyFormulas() bool { return x.GetCommand() == "" && x.GetUmbridge() == nil }

// Plain reports whether the model follows no protocol. One that does hands every
// input to its simulator, and knows where the outputs are.
func (x *Model) Plain() bool {
	return x.GetProtocol() == Protocol_PROTOCOL_PLAIN && x.GetUmbridge() == nil
}

// Dakota reports whether the command is a Dakota driver.
func (x *Model) Dakota() bool {
	return x.GetProtocol() == Protocol_PROTOCOL_DAKOTA || x.GetProtocol() == Protocol_PROTOCOL_DAKOTA_APREPRO
}

// All yields the model, under the name "", and then its variants.
func (x *Model) All() iter.Seq2[string, *Model] {
	return func(yield func(string, *Model) bool) {
		more := yield("", x)
		for _, variant := range x.GetVariants() {
			more = more && yield(variant.GetName(), variant.GetModel())
		}
	}
}

// Named returns one of All, or nil.
func (x *Model) Named(name string) *Model {
	for candidate, model := range x.All() {
		if candidate == name {
			return model
		}
	}
	return nil
}

// AllFormulas reports whether OnlyFormulas holds for the variants too.
func (x *Model) AllFormulas() bool {
	for _, model := range x.All() {
		if !model.OnlyFormulas() {
			return false
		}
	}
	return true
}

// AllFiles lists the files of the model and of its variants.
func (x *Model) AllFiles() (files []*File) {
	for _, model := range x.All() {
		files = append(files, model.GetFiles()...)
	}
	return files
}
