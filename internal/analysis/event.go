package analysis

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"alea/internal/document"
	"alea/internal/run"
)

// event is an output on one side of a threshold.
type event struct {
	output selector
	// sign is 1 for an output below the threshold and -1 for one above it.
	sign      float64
	inclusive bool
	threshold float64
	// text is the event as the user wrote it, evenly spaced.
	text string
}

var eventForm = regexp.MustCompile(`^\s*([^<>=]*[^<>=\s])\s*([<>]=?)\s*([^<>=]*[^<>=\s])\s*$`)

// decodeEvent reads the option event, which is required.
func decodeEvent(options *document.Node, problem Problem) event {
	option := options.Require("event")
	text := option.Text("")
	parts := eventForm.FindStringSubmatch(strings.NewReplacer("≤", "<=", "≥", ">=").Replace(text))
	if parts == nil {
		option.Errorf("event must be OUTPUT op NUMBER, where op is <, <=, > or >=, as in \"stress > 250\"; got %q", text)
		return event{}
	}
	e := event{output: parseSelector(parts[1], problem.Outputs), sign: 1, inclusive: len(parts[2]) == 2, text: strings.Join(parts[1:], " ")}
	if parts[2][0] == '>' {
		e.sign = -1
	}
	var err error
	e.threshold, err = strconv.ParseFloat(parts[3], 64)
	switch {
	case slices.Contains(problem.Inputs.Names(), e.output.output) && !slices.Contains(problem.Outputs, e.output.output):
		option.Errorf("an event is about an output, and %s is an input; add an output with that formula", e.output.output)
	case !slices.Contains(problem.Outputs, e.output.output):
		option.Errorf("unknown output %q%s", e.output.output, document.Suggest(e.output.output, problem.Outputs))
	case err != nil || math.IsNaN(e.threshold-e.threshold):
		option.Errorf("the threshold of an event must be a finite number, got %q; to compare two quantities, add a formula output for their difference", parts[3])
	}
	return e
}

func (e event) String() string { return e.text }

// margin is the distance from a value of the output to the threshold. It is
// negative exactly when the event occurs, and NaN for NaN.
func (e event) margin(value float64) float64 {
	if e.inclusive && value == e.threshold {
		return -math.SmallestNonzeroFloat64
	}
	return e.sign*(value-e.threshold) + 0
}

// column finds the event's output in a layout, or says why it cannot.
func (e event) column(layout run.Layout) (column int, misfit string) {
	output, column, found := layout.Find(e.output.output)
	switch {
	case !found || e.output.component >= output.Length:
		return 0, "has no " + e.output.String()
	case e.output.component == whole && output.Length > 1:
		return 0, "gave " + strconv.Itoa(output.Length) + " components of " + output.Name + ", and an event needs one, as in " + output.Name + "[0]"
	}
	return column + max(e.output.component, 0), ""
}

var word = regexp.MustCompile(`[\pL\pN_]+`)

// formulas lists the formulas that the event's output is computed by, if any.
// They may be edited between two runs of a campaign.
func (e event) formulas(layout run.Layout) []string {
	var texts []string
	needed := []string{e.output.output}
	for _, output := range slices.Backward(layout) {
		if output.Formula != "" && slices.Contains(needed, output.Name) {
			texts = append(texts, output.Name+"="+strings.Join(strings.Fields(output.Formula), ""))
			needed = append(needed, word.FindAllString(output.Formula, -1)...)
		}
	}
	return texts
}

// eventOutput is the output that an analysis's event names, if it has a sound one.
func eventOutput(options *document.Node) selector {
	if parts := eventForm.FindStringSubmatch(options.Get("event").Text("")); parts != nil {
		return parseSelector(parts[1], nil)
	}
	return selector{}
}
