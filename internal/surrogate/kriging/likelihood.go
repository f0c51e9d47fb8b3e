package kriging

import (
	"math"

	"alea/internal/vector"
)

// likelihood is the restricted deviance as a function of the logarithms of the
// lengths and, last, of the nugget. It reuses its memory from call to call.
type likelihood struct {
	model   Model
	slopes  triangle
	columns [][]float64
	// tie is Search.Tie.
	tie float64
}

func newLikelihood(d *Data, kernel Kernel, tie float64) *likelihood {
	n := len(d.points)
	model := Model{Parameters: Parameters{Kernel: kernel}, data: d, factor: newTriangle(n)}
	return &likelihood{model, newTriangle(n), newRows(inLanes(n), n), tie}
}

func (p Parameters) logs() (logs []float64) {
	for _, x := range p.Lengths {
		logs = append(logs, math.Log(x))
	}
	return append(logs, math.Log(max(p.Nugget, LeastNugget)))
}

func fromLogs(kernel Kernel, logs []float64) Parameters {
	values := make([]float64, len(logs))
	for i, x := range logs {
		values[i] = math.Exp(x)
	}
	return Parameters{kernel, values[len(logs)-1], values[:len(logs)-1]}
}

// value is infinite where the correlations are singular.
func (l *likelihood) value(logs []float64) float64 {
	l.model.Parameters = fromLogs(l.model.Kernel, logs)
	if !l.model.condition(l.slopes) {
		return math.Inf(1)
	}
	strays := l.strays()
	return l.model.deviance() + l.tie*vector.Dot(strays, strays)/2
}

// strays are the logarithms of the lengths less their mean, with a 0 for the nugget.
func (l *likelihood) strays() []float64 {
	strays, count := l.model.logs(), len(l.model.Lengths)
	var mean float64
	for _, x := range strays[:count] {
		mean += x / float64(count)
	}
	for i := range count {
		strays[i] -= mean
	}
	strays[count] = 0
	return strays
}

// gradient is that of the last value: half the sum of (P - wwᵀ/σ²) ∘ ∂R, where P
// takes the values to the weights w (Mardia and Marshall 1984).
func (l *likelihood) gradient() []float64 {
	m, n := &l.model, len(l.slopes)
	for first := 0; first < n; first += lanes {
		m.factor.inverseColumns(l.columns[first:], first)
	}
	directions, row := m.trendDirections(), make([]float64, len(l.columns))
	gradient := make([]float64, len(m.Lengths)+1)
	for i, x := range m.reduced {
		for j := 0; j <= i; j += lanes {
			c := l.columns[j:]
			row[j], row[j+1], row[j+2], row[j+3] = dots(l.columns[i][i:], c[0][i:], c[1][i:], c[2][i:], c[3][i:])
		}
		for _, h := range directions {
			vector.AddScaled(row, -h[i], h[:i+1])
		}
		vector.AddScaled(row, -m.weights[i]/m.variance, m.weights[:i+1])
		for j, y := range m.reduced[:i] {
			weight := row[j] * l.slopes[i][j]
			for k, coordinate := range x {
				gradient[k] += weight * (coordinate - y[k]) * (coordinate - y[k])
			}
		}
		gradient[len(x)] += row[i] * m.Nugget / 2
	}
	vector.AddScaled(gradient, l.tie, l.strays())
	return gradient
}
