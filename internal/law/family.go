package law

import (
	"fmt"
	"math"
	"slices"
)

// Form is one way of giving a family's parameters, under the names of the
// campaign file.
type Form struct {
	Family string
	Names  []string
	// Defaults has the value of each parameter that may be left out.
	Defaults map[string]float64

	positive []string
	build    func(values []float64) Marginal
	check    func(values []float64) error // the rules between parameters; may be nil
}

const (
	choiceFamily = "choice"
	truncate     = "truncate"
)

var forms = []Form{
	{
		Family: "uniform", Names: []string{"min", "max"}, check: checkRange,
		build: func(v []float64) Marginal { return Uniform{v[0], v[1]} },
	}, {
		Family: "loguniform", Names: []string{"min", "max"}, positive: []string{"min"}, check: checkRange,
		build: func(v []float64) Marginal { return LogUniform{v[0], v[1]} },
	}, {
		Family: "normal", Names: []string{"mean", "sd"}, positive: []string{"sd"},
		build: func(v []float64) Marginal { return Normal{v[0], v[1]} },
	}, {
		Family: "lognormal", Names: []string{"mean", "sd"}, positive: []string{"mean", "sd"},
		build: func(v []float64) Marginal { return LogNormalFromMoments(v[0], v[1]) },
	}, {
		Family: "lognormal", Names: []string{"log_mean", "log_sd"}, positive: []string{"log_sd"},
		build: func(v []float64) Marginal { return LogNormal{v[0], v[1]} },
	}, {
		Family: "triangular", Names: []string{"min", "mode", "max"}, check: checkTriangle,
		build: func(v []float64) Marginal { return Triangular{v[0], v[1], v[2]} },
	}, {
		Family: "exponential", Names: []string{"rate"}, positive: []string{"rate"},
		build: func(v []float64) Marginal { return Exponential{v[0]} },
	}, {
		Family: "exponential", Names: []string{"mean"}, positive: []string{"mean"},
		build: func(v []float64) Marginal { return Exponential{1 / v[0]} },
	}, {
		Family: "gamma", Names: []string{"shape", "scale"}, positive: []string{"shape", "scale"},
		build: func(v []float64) Marginal { return Gamma{v[0], v[1]} },
	}, {
		Family: "weibull", Names: []string{"shape", "scale"}, positive: []string{"shape", "scale"},
		build: func(v []float64) Marginal { return Weibull{v[0], v[1]} },
	}, {
		Family: "beta", Names: []string{"alpha", "beta", "min", "max"}, positive: []string{"alpha", "beta"},
		Defaults: map[string]float64{"min": 0, "max": 1},
		check:    func(v []float64) error { return checkRange(v[2:]) },
		build:    func(v []float64) Marginal { return Beta{v[0], v[1], v[2], v[3]} },
	}, {
		Family: "gumbel", Names: []string{"location", "scale"}, positive: []string{"scale"},
		build: func(v []float64) Marginal { return Gumbel{v[0], v[1]} },
	}, {
		Family: "gumbel", Names: []string{"mean", "sd"}, positive: []string{"sd"},
		build: func(v []float64) Marginal { return GumbelFromMoments(v[0], v[1]) },
	}, {
		Family: "student", Names: []string{"df", "location", "scale"}, positive: []string{"df", "scale"},
		Defaults: map[string]float64{"location": 0, "scale": 1},
		build:    func(v []float64) Marginal { return Student{v[0], v[1], v[2]} },
	},
}

// Families names the continuous laws.
func Families() []string {
	var names []string
	for _, form := range forms {
		names = append(names, form.Family)
	}
	return slices.Compact(names)
}

// Forms lists the ways of giving the parameters of a continuous law.
func Forms(family string) []Form {
	return slices.DeleteFunc(slices.Clone(forms), func(form Form) bool { return form.Family != family })
}

// Fixed returns the form of a continuous law that has no parameters left to give.
func Fixed(law Marginal) Form { return Form{build: func([]float64) Marginal { return law }} }

// Positive reports whether a parameter must be above 0.
func (f Form) Positive(name string) bool { return slices.Contains(f.positive, name) }

func choiceForm(values []float64) Form {
	return Form{
		Family: choiceFamily, Names: slices.Repeat([]string{"weights"}, len(values)), check: checkWeights,
		build: func(weights []float64) Marginal { return NewChoice(values, weights) },
	}
}

// New returns the law with these values of the parameters. The error is a
// *ParameterError.
func (f Form) New(values ...float64) (Marginal, error) {
	for i, name := range f.Names {
		switch value := values[i]; {
		case math.IsNaN(value) || math.IsInf(value, 0):
			return nil, invalid(name, "%s must be a finite number, got %s", name, number(value))
		case name == "sd" && value == 0:
			return nil, invalid(name, "sd must be positive, got 0; for a fixed value use dist: constant")
		case value <= 0 && f.Positive(name):
			return nil, invalid(name, "%s must be positive, got %s", name, number(value))
		}
	}
	if f.check != nil {
		if err := f.check(values); err != nil {
			return nil, err
		}
	}
	return f.build(values), nil
}

func checkRange(v []float64) error {
	switch low, high := v[0], v[1]; {
	case low == high:
		return invalid("max", "min must be below max, but both are %s; for a fixed value use dist: constant", number(low))
	case low > high:
		return invalid("max", "min must be below max, got min %s and max %s", number(low), number(high))
	}
	return nil
}

func checkTriangle(v []float64) error {
	if v[0] < v[2] && (v[1] < v[0] || v[1] > v[2]) {
		return invalid("mode", "mode must lie from min to max, got %s outside %s", number(v[1]), interval(v[0], v[2]))
	}
	return checkRange([]float64{v[0], v[2]})
}

func checkWeights(weights []float64) error {
	total := 0.0
	for _, weight := range weights {
		if weight < 0 {
			return invalid("weights", "weights must not be negative, got %s", number(weight))
		}
		total += weight
	}
	if total == 0 || math.IsInf(total, 0) {
		return invalid("weights", "weights must have a positive, finite sum, got %s", number(total))
	}
	return nil
}

// ParameterError says which rule of a law or a copula is broken.
type ParameterError struct {
	// Key is the campaign file's key that is at fault, or empty if no single one is.
	Key     string
	Message string
}

func (e *ParameterError) Error() string { return e.Message }

func invalid(key, format string, args ...any) error {
	return &ParameterError{key, fmt.Sprintf(format, args...)}
}
