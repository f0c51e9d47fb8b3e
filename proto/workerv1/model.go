// Package workerv1 is the protocol between a coordinator and its workers.
package workerv1

import _ "embed" // for Source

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
