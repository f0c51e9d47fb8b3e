package law

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

// The texts made here are stored in campaigns and compared when they resume. A
// change to one refuses every campaign begun before it.

// number gives the shortest text that reads back exactly.
func number(x float64) string {
	switch {
	case x == 0:
		return "0"
	case math.IsInf(x, 1):
		return "inf"
	case math.IsInf(x, -1):
		return "-inf"
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// quote does not use strconv, whose escapes follow the version of Unicode.
func quote(text string) string { return `"` + escapes.Replace(text) + `"` }

var escapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\r", `\r`, "\t", `\t`, "\x1b", `\x1b`)

func list(items []string) string { return "[" + strings.Join(items, ", ") + "]" }

func listOf[T any](items []T, text func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = text(item)
	}
	return list(texts)
}

// formulaWord matches names too, so that their digits are not taken for numbers.
var formulaWord = regexp.MustCompile(`[\pL_][\pL\pM\pN_]*|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?`)

func (t Term) describe() string {
	if t.Formula == nil {
		return number(t.Value)
	}
	return formulaWord.ReplaceAllStringFunc(strings.ReplaceAll(t.Formula.String(), "**", "^"), func(word string) string {
		if value, err := strconv.ParseFloat(word, 64); err == nil && word[0] <= '9' {
			return number(value)
		}
		return word
	})
}

func (in Input) describe() string {
	spec := in.spec
	if spec.Form.Family == choiceFamily {
		return in.describeChoice()
	}
	parameters := make([]string, len(spec.Terms))
	for i, term := range spec.Terms {
		parameters[i] = spec.Form.Names[i] + " " + term.describe()
	}
	text := spec.Form.Family + "(" + strings.Join(parameters, ", ") + ")"
	if spec.Origin != "" {
		text = spec.Origin
	}
	if len(spec.Bounds) > 0 {
		text += " truncated to " + listOf(spec.Bounds, Term.describe)
	}
	return text
}

func (in Input) describeChoice() string {
	values, weights := in.spec.values, listOf(in.spec.Terms, Term.describe)
	if choice, fixed := in.Law.(Choice); fixed {
		if in.Labels == nil {
			values, _ = choice.Atoms()
		}
		// Twelve digits hide the rounding of the normalisation: [1, 2, 7] is [0.1, 0.2, 0.7].
		weights = listOf(values, func(value float64) string {
			return strconv.FormatFloat(choice.mass(value), 'g', 12, 64)
		})
	}
	if in.Labels != nil {
		return "choice(values " + listOf(in.Labels, quote) + ", weights " + weights + ")"
	}
	return "choice(values " + listOf(values, number) + ", weights " + weights + ")"
}

// Dependence describes each copula in canonical words, like Input.Description.
func (j *Joint) Dependence() []string {
	var texts []string
	for _, copula := range j.copulas {
		spec := copula.spec
		text := spec.Family + "(inputs " + listOf(spec.Inputs, func(i int) string { return j.inputs[i].Name })
		if spec.Family == "student" {
			text += ", df " + number(spec.DF)
		}
		switch len(spec.Matrix) {
		case 0:
			text += ", theta " + number(spec.Theta)
		case 2:
			text += ", " + spec.Measure + " " + number(spec.Matrix[0][1])
		default:
			text += ", " + spec.Measure + " " + listOf(spec.Matrix, func(row []float64) string { return listOf(row, number) })
		}
		texts = append(texts, text+")")
	}
	return texts
}
