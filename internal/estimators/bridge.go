package estimators

// Bridge puts values at their indices, and straight lines across the gaps.
func Bridge(values []float64, indices []int, size int) []float64 {
	line, next := make([]float64, size), 0
	for i := range line {
		if indices[next] < i && next+1 < len(indices) {
			next++
		}
		if line[i] = values[next]; next > 0 && i < indices[next] {
			line[i] += (values[next-1] - values[next]) * float64(indices[next]-i) / float64(indices[next]-indices[next-1])
		}
	}
	return line
}
