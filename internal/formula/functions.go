package formula

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

var unaryFunctions = map[string]func(float64) float64{
	"sin": math.Sin, "cos": math.Cos, "tan": math.Tan,
	"asin": math.Asin, "acos": math.Acos, "atan": math.Atan,
	"sinh": math.Sinh, "cosh": math.Cosh, "tanh": math.Tanh,
	"exp": math.Exp, "log": math.Log, "log10": math.Log10, "sqrt": math.Sqrt,
	"abs": math.Abs, "sign": sign, "floor": math.Floor, "ceil": math.Ceil, "erf": math.Erf,
}

var binaryFunctions = map[string]func(a, b float64) float64{
	"+": func(a, b float64) float64 { return a + b },
	"-": func(a, b float64) float64 { return a - b },
	"*": func(a, b float64) float64 { return a * b },
	"/": func(a, b float64) float64 { return a / b },
	"^": power, "atan2": math.Atan2, "min": math.Min, "max": math.Max,
	"<":  predicate(func(a, b float64) bool { return a < b }),
	"<=": predicate(func(a, b float64) bool { return a <= b }),
	">":  predicate(func(a, b float64) bool { return a > b }),
	">=": predicate(func(a, b float64) bool { return a >= b }),
	"==": predicate(func(a, b float64) bool { return a == b }),
	"!=": predicate(func(a, b float64) bool { return a != b }),
	"&&": logical(0),
	"||": logical(1),
}

// overColumns gives a binary function that leaves its results in left, or nil.
// For plain arithmetic, a call would cost more than the operation.
func overColumns(name string) func(left, right []float64) {
	function := binaryFunctions[name]
	switch {
	case function == nil:
		return nil
	case name == "+":
		return floats.Add
	case name == "-":
		return floats.Sub
	case name == "*":
		return floats.Mul
	case name == "/":
		return floats.Div
	}
	return func(left, right []float64) {
		for i, b := range right {
			left[i] = function(left[i], b)
		}
	}
}

const anyArity = -1

func arity(function string) (arguments int, known bool) {
	switch function {
	case "min", "max":
		return anyArity, true
	case "atan2":
		return 2, true
	}
	return 1, unaryFunctions[function] != nil
}

func functionNames() []string {
	names := append(slices.Collect(maps.Keys(unaryFunctions)), "atan2", "min", "max")
	slices.Sort(names)
	return names
}

func sign(x float64) float64 {
	if x == 0 || math.IsNaN(x) {
		return x
	}
	return math.Copysign(1, x)
}

func power(base, exponent float64) float64 {
	switch square := base * base; exponent {
	case 2:
		return square
	case 3:
		return square * base
	case 4:
		return square * square
	}
	return math.Pow(base, exponent)
}

// predicate passes NaN on: a comparison that turned it into "false" would make
// a failed run look like a result.
func predicate(holds func(a, b float64) bool) func(a, b float64) float64 {
	return func(a, b float64) float64 {
		switch {
		case math.IsNaN(a) || math.IsNaN(b):
			return math.NaN()
		case holds(a, b):
			return 1
		}
		return 0
	}
}

// logical ignores b when the truth of a is the deciding one, so that
// x > 0 && log(x) > 1 is defined everywhere.
func logical(deciding float64) func(a, b float64) float64 {
	return func(a, b float64) float64 {
		if truth := math.Abs(sign(a)); truth == deciding || math.IsNaN(truth) {
			return truth
		}
		return math.Abs(sign(b))
	}
}
