package orthogonal

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"alea/internal/law"
	"alea/internal/vector"
)

const (
	// reach is how far the tails are followed, in standard deviations of a normal law.
	reach = 36
	// panelNodes resolves the square of a polynomial of MaxDegree on half a panel.
	panelNodes = 16
	maxSplits  = 200
)

// A measure is a discrete law with the same moments as another, to rounding.
type measure struct {
	// The values are in units of scale from centre.
	centre, scale   float64
	values, weights []float64
	// rim is how many values at each end stand for the last of an endless tail.
	rim int
}

var legendre = sync.OnceValue(func() Rule {
	rule, _ := Legendre(panelNodes).Gauss(panelNodes) // Legendre's family has every rule
	return rule
})

// discretise integrates over the normal score of the input, where a pole of the
// density and a long tail are both smooth. It splits the panels that hold a kink.
func discretise(marginal law.Marginal) measure {
	at := func(u float64) float64 { return marginal.Quantile(law.Phi(u)) }
	m := measure{centre: at(0), scale: cmp.Or(at(3)-at(-3), at(9)-at(-9), 1)}
	if choice, is := marginal.(law.Choice); is {
		m.values, m.weights = choice.Atoms()
		for i, value := range m.values {
			m.values[i] = (value - m.centre) / m.scale
		}
		return m
	}
	value := func(u float64) float64 { return (at(u) - m.centre) / m.scale }
	offset := math.Abs(m.centre / m.scale)
	var panels []panel
	for u, width := float64(-reach), 0.0; u < reach; u += width {
		if width = 1; -4 <= u && u < 4 {
			width = 0.25
		}
		panels = append(panels, newPanel(value, offset, newPiece(value, u, width)))
	}
	for range maxSplits {
		worst := 0
		for i := range panels {
			if panels[i].flaw > panels[worst].flaw {
				worst = i
			}
		}
		if !(panels[worst].flaw > 0) {
			break
		}
		halves := panels[worst].halves
		panels = slices.Replace(panels, worst, worst+1, newPanel(value, offset, halves[0]), newPanel(value, offset, halves[1]))
	}
	for _, panel := range panels {
		for _, half := range panel.halves {
			m.values, m.weights = append(m.values, half.values...), append(m.weights, half.weights...)
		}
	}
	m.rim = 2 * panelNodes
	return m
}

// A piece is a Gauss-Legendre rule on an interval of normal scores.
type piece struct {
	from, width     float64
	values, weights []float64
	// mean is that of the values, unweighted by the normal density.
	mean float64
}

func newPiece(value func(u float64) float64, from, width float64) piece {
	p, rule := piece{from: from, width: width}, legendre()
	for i, node := range rule.Nodes {
		u := from + width*(1+node)/2
		p.values = append(p.values, value(u))
		p.weights = append(p.weights, width*rule.Weights[i]*math.Exp(-u*u/2)/math.Sqrt(2*math.Pi))
		p.mean += rule.Weights[i] * p.values[i]
	}
	return p
}

type panel struct {
	halves [2]piece
	// flaw is 0 if the halves agree with the whole, to rounding.
	flaw float64
}

func newPanel(value func(u float64) float64, offset float64, whole piece) panel {
	left, right := newPiece(value, whole.from, whole.width/2), newPiece(value, whole.from+whole.width/2, whole.width/2)
	p := panel{halves: [2]piece{left, right}}
	size := 1 + math.Abs(whole.mean)
	if gap := math.Abs((left.mean+right.mean)/2 - whole.mean); gap*whole.width > 1e-15*(size+offset) {
		p.flaw = gap / size * math.Sqrt(left.weights[0]*whole.width)
	}
	return p
}

// family runs Lanczos's iteration with full reorthogonalisation (Gragg and Harrod
// 1984), on vectors that hold a polynomial's values times the roots of the weights.
// It stops at a moment that has not converged within the tails' reach, and at a
// degree that the recurrence alone would no longer evaluate accurately.
func (m measure) family(degree int) *Family {
	const tolerance = 1e-9
	first := make([]float64, len(m.values))
	for i, weight := range m.weights {
		first[i] = math.Sqrt(weight)
	}
	vector.Normalise(first)
	basis, a, b := [][]float64{first}, []float64(nil), []float64{0}
	before, recurred := make([]float64, len(first)), slices.Clone(first)
	for k := 0; ; k++ {
		next := make([]float64, len(first))
		for i, value := range m.values {
			next[i] = value * basis[k][i]
		}
		if !(m.rimShare(next, basis[k]) < tolerance) {
			break
		}
		if a = append(a, vector.Dot(next, basis[k])); k == min(degree, len(first)-1) {
			break
		}
		orthogonalise(next, basis)
		length, drift := vector.Normalise(next), 0.0
		for i, value := range m.values {
			before[i], recurred[i] = recurred[i], ((value-a[k])*recurred[i]-b[k]*before[i])/length
			drift = max(drift, math.Abs(recurred[i]-next[i]))
		}
		if !(m.rimShare(next, next) < tolerance && drift < tolerance) {
			break
		}
		basis, b = append(basis, next), append(b, length)
	}
	return m.standardise(a, b)
}

// standardise turns a recurrence in the measure's values into one in z.
func (m measure) standardise(a, b []float64) *Family {
	f := &Family{Mean: math.NaN(), SD: math.NaN(), A: a, B: b}
	if len(a) == 0 {
		return f
	}
	mean, sd := a[0], 1.0
	if f.Mean = m.centre + m.scale*mean; len(b) > 1 {
		sd, f.SD = b[1], m.scale*b[1]
	} else if len(m.values) == 1 {
		f.SD = 0
	}
	for k := range a {
		a[k] = (a[k] - mean) / sd
	}
	for k := range b {
		b[k] /= sd
	}
	return f
}

// rimShare is the part of a scalar product's terms that lies at the ends of the tails.
func (m measure) rimShare(x, y []float64) float64 {
	rim, all := 0.0, math.SmallestNonzeroFloat64
	for i := range x {
		term := math.Abs(x[i] * y[i])
		if all += term; i < m.rim || i >= len(x)-m.rim {
			rim += term
		}
	}
	return rim / all
}

// orthogonalise goes from the newest vector back, along which most of x lies. Two
// passes are enough (Parlett 1980).
func orthogonalise(x []float64, basis [][]float64) {
	for range 2 {
		for _, other := range slices.Backward(basis) {
			vector.AddScaled(x, -vector.Dot(x, other), other)
		}
	}
}
