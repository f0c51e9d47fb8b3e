package law

import "math"

// Uniform is the uniform law on [Min, Max].
type Uniform struct{ Min, Max float64 }

// Quantile implements Marginal.
func (u Uniform) Quantile(p Probability) float64 {
	if p.P <= p.Q {
		return u.Min + p.P*(u.Max-u.Min)
	}
	return u.Max - p.Q*(u.Max-u.Min)
}

// CDF implements Marginal.
func (u Uniform) CDF(x float64) Probability {
	x = min(max(x, u.Min), u.Max)
	return Probability{(x - u.Min) / (u.Max - u.Min), (u.Max - x) / (u.Max - u.Min)}
}

// LogDensity implements Marginal.
func (u Uniform) LogDensity(x float64) float64 {
	if x < u.Min || x > u.Max {
		return math.Inf(-1)
	}
	return -math.Log(u.Max - u.Min)
}

func (u Uniform) moments() (mean, sd float64) {
	return u.Quantile(half), (u.Max - u.Min) / math.Sqrt(12)
}

// LogUniform is the law on [Min, Max] of a variable whose logarithm is uniform.
type LogUniform struct{ Min, Max float64 }

// Quantile implements Marginal.
func (l LogUniform) Quantile(p Probability) float64 {
	if p.P <= p.Q {
		return l.Min * math.Exp(p.P*logRatio(l.Max, l.Min))
	}
	return l.Max * math.Exp(-p.Q*logRatio(l.Max, l.Min))
}

// CDF implements Marginal.
func (l LogUniform) CDF(x float64) Probability {
	x = min(max(x, l.Min), l.Max)
	width := logRatio(l.Max, l.Min)
	return Probability{logRatio(x, l.Min) / width, logRatio(l.Max, x) / width}
}

// LogDensity implements Marginal.
func (l LogUniform) LogDensity(x float64) float64 {
	if x < l.Min || x > l.Max {
		return math.Inf(-1)
	}
	return -math.Log(x) - math.Log(logRatio(l.Max, l.Min))
}

// Triangular is the law whose density rises from Min to Mode and falls to Max.
type Triangular struct{ Min, Mode, Max float64 }

func (t Triangular) mirrored() Triangular { return Triangular{-t.Max, -t.Mode, -t.Min} }

// Quantile implements Marginal.
func (t Triangular) Quantile(p Probability) float64 {
	if p.P > p.Q {
		return 0 - t.mirrored().Quantile(p.complement()) // 0 - x is never -0
	}
	width, rise, fall := t.Max-t.Min, t.Mode-t.Min, t.Max-t.Mode
	if p.P*width <= rise {
		return t.Min + width*math.Sqrt(p.P*(rise/width))
	}
	return t.Mode + (p.P*width-rise)/(1+math.Sqrt(p.Q*width/fall))
}

// CDF implements Marginal.
func (t Triangular) CDF(x float64) Probability {
	switch {
	case x <= t.Min:
		return never
	case x >= t.Max:
		return always
	case x > t.Mode:
		return t.mirrored().CDF(-x).complement()
	}
	width, height := t.Max-t.Min, (x-t.Min)/(t.Mode-t.Min)
	return Probability{height * (x - t.Min) / width, (t.Max - t.Mode + (t.Mode-x)*(1+height)) / width}
}

// LogDensity implements Marginal.
func (t Triangular) LogDensity(x float64) float64 {
	height := 1.0
	if x < t.Mode {
		height = (x - t.Min) / (t.Mode - t.Min)
	} else if x > t.Mode {
		height = (t.Max - x) / (t.Max - t.Mode)
	}
	return math.Log(2 * max(height, 0) / (t.Max - t.Min))
}

func (t Triangular) moments() (mean, sd float64) {
	width := t.Max - t.Min
	peak := (t.Mode - t.Min) / width
	return t.Min + width*(1+peak)/3, width * math.Sqrt((1-peak+peak*peak)/18)
}

// Beta is the beta law, stretched to [Min, Max].
type Beta struct{ Alpha, Beta, Min, Max float64 }

// Quantile implements Marginal.
func (b Beta) Quantile(p Probability) float64 {
	odds := newBetaPrime(b.Alpha, b.Beta).quantile(p, math.NaN())
	return Uniform{b.Min, b.Max}.Quantile(fromOdds(odds))
}

// CDF implements Marginal.
func (b Beta) CDF(x float64) Probability {
	cdf, _ := newBetaPrime(b.Alpha, b.Beta).at(Uniform{b.Min, b.Max}.CDF(x))
	return cdf
}

// LogDensity implements Marginal.
func (b Beta) LogDensity(x float64) float64 {
	if x < b.Min || x > b.Max {
		return math.Inf(-1)
	}
	odds, at := newBetaPrime(b.Alpha, b.Beta), Uniform{b.Min, b.Max}.CDF(x)
	if at.P == 0 || at.Q == 0 {
		return logPower(at.P, b.Alpha-1) + logPower(at.Q, b.Beta-1) - odds.logBeta() - math.Log(b.Max-b.Min)
	}
	return odds.logKernel(at) - math.Log(at.P*at.Q) - math.Log(b.Max-b.Min)
}

func (b Beta) moments() (mean, sd float64) {
	share := fromOdds(b.Alpha / b.Beta)
	return Uniform{b.Min, b.Max}.Quantile(share), (b.Max - b.Min) * math.Sqrt(share.P*share.Q/(b.Alpha+b.Beta+1))
}
