package limitstate

// Centres returns the mean of each region's component, from which another Adapter can start.
func (p Proposal) Centres() (centres [][]float64) {
	for region := range p.Regions {
		centres = append(centres, p.components[2*region].Mean) // each is followed by its loose copy
	}
	return centres
}
