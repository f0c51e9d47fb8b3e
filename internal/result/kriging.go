package result

// Kriging is a part of an Analysis.
type Kriging struct{}

// KrigingOutput is a part of an Output.
type KrigingOutput struct{}
