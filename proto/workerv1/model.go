package workerv1

// OnlyFormulas reports whether the model has no simulator, so that its runs cost
// next to nothing and travel in blocks.
func (x *Model) OnlyFormulas() bool { return x.GetCommand() == "" }
