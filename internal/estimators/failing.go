package estimators

// Limits on the failing points kept. More would not change an explanation, whose
// error then lies in the probability and in the smoothing.
const (
	maxFailingPoints      = 1 << 16
	maxFailingCoordinates = 1 << 22
)

// FailingSample is a weighted sample of the inputs given that they fail, in
// standard space. It stays small by keeping every second point whenever it is
// full. Its fields are exported for checkpoints, and its zero value is empty.
type FailingSample struct {
	// Coordinates holds the points one after the other.
	Coordinates []float64
	Weights     []float64
	// Families has a number for each point. Points of different families are
	// about independent.
	Families []int
	// Offered counts the points given to Add, of which one in 2^Halvings is kept.
	Offered, Halvings int
}

// Add copies a point. Only the ratios of the weights matter.
func (s *FailingSample) Add(u []float64, weight float64, family int) {
	if !(weight > 0) {
		return
	}
	if s.Offered++; (s.Offered-1)%(1<<s.Halvings) != 0 {
		return
	}
	s.Coordinates = append(s.Coordinates, u...)
	s.Weights, s.Families = append(s.Weights, weight), append(s.Families, family)
	if s.Len() > maxFailingPoints || len(s.Coordinates) > maxFailingCoordinates {
		s.halve(len(u))
	}
}

// Len is the number of points kept.
func (s *FailingSample) Len() int { return len(s.Weights) }

func (s *FailingSample) halve(dimensions int) {
	kept := (s.Len() + 1) / 2
	for k := range kept {
		copy(s.Coordinates[k*dimensions:(k+1)*dimensions], s.Coordinates[2*k*dimensions:])
		s.Weights[k], s.Families[k] = s.Weights[2*k], s.Families[2*k]
	}
	s.Coordinates, s.Weights, s.Families = s.Coordinates[:kept*dimensions], s.Weights[:kept], s.Families[:kept]
	s.Halvings++
}
