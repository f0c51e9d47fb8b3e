package result

// Surface is a part of an Analysis.
type Surface struct{}

// SurfaceOutput is a part of an Output.
type SurfaceOutput struct{}
