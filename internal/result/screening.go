package result

// Screening is a part of an Analysis.
type Screening struct{}

// ScreeningOutput is a part of an Output.
type ScreeningOutput struct{}
