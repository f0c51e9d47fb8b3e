package result

// Association is a part of an Analysis.
type Association struct{}

// AssociationOutput is a part of an Output.
type AssociationOutput struct{}
