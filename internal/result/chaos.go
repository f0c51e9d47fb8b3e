package result

// Expansion is a part of an Analysis.
type Expansion struct{}

// ExpansionOutput is a part of an Output.
type ExpansionOutput struct{}
