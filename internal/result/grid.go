package result

// Grid is a part of an Analysis.
type Grid struct{}

// GridOutput is a part of an Output.
type GridOutput struct{}
