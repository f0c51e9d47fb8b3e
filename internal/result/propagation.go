package result

// Propagation is a part of an Analysis.
type Propagation struct{}

// PropagationOutput is a part of an Output.
type PropagationOutput struct{}
