package estimators

// WorstLaws returns the mean and the sd of each dimension, in standard space, in the
// worst case that the whole sample shows for a size of the perturbations.
func (r *FailureRegion) WorstLaws(delta float64) (means, sds []float64) {
	for _, t := range r.newWorstCase(delta, 1).fit().folds[0] {
		means, sds = append(means, t.mean), append(sds, t.sd)
	}
	return means, sds
}
