package result

// Levelled is a part of an Analysis.
type Levelled struct{}

// LevelledOutput is a part of an Output.
type LevelledOutput struct{}
