package analysis

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"alea/internal/document"
	"alea/internal/run"
)

// selector names an output, or one component of a vector.
type selector struct {
	output    string
	component int
}

// whole is the component of a selector that takes all of its output.
const whole = -1

func (s selector) String() string {
	if s.component == whole {
		return s.output
	}
	return fmt.Sprintf("%s[%d]", s.output, s.component)
}

var componentName = regexp.MustCompile(`^(.+)\[(\d{1,9})\]$`)

// decodeSelectors reads the option outputs, whose default is every output.
func decodeSelectors(option *document.Node, outputs []string) []selector {
	var selectors []selector
	if !option.Present() {
		for _, output := range outputs {
			selectors = append(selectors, selector{output, whole})
		}
		return selectors
	}
	for _, item := range option.List() {
		s := parseSelector(item.Text(""), outputs)
		if !slices.Contains(outputs, s.output) {
			item.Errorf("unknown output %q%s", s.output, document.Suggest(s.output, outputs))
		}
		if slices.ContainsFunc(selectors, s.overlaps) {
			item.Errorf("outputs names %s twice", s)
		}
		selectors = append(selectors, s)
	}
	if len(selectors) == 0 {
		option.Errorf("outputs is empty; name an output, or leave the key out to have them all")
	}
	return selectors
}

func (s selector) overlaps(other selector) bool {
	return s.output == other.output && (s.component == other.component || s.component == whole || other.component == whole)
}

// selection is where the selected outputs lie in one layout.
type selection struct {
	layout run.Layout
	// shape lists the selected outputs, a single component counting as a scalar.
	shape   run.Layout
	columns []int
	// lacks names a selected component that the layout does not have.
	lacks string
}

func selectFrom(layout run.Layout, selectors []selector) *selection {
	type place struct{ column, length int }
	places, column := make(map[string]place, len(layout)), 0
	for _, output := range layout {
		places[output.Name] = place{column, output.Length}
		column += output.Width()
	}
	s := &selection{layout: slices.Clone(layout)}
	for _, selector := range selectors {
		at, found := places[selector.output]
		if !found || selector.component >= at.length {
			s.lacks = selector.String()
			return s
		}
		if selector.component != whole {
			at = place{at.column + selector.component, 0}
		}
		output := run.Output{Name: selector.String(), Length: at.length}
		s.shape = append(s.shape, output)
		for i := range output.Width() {
			s.columns = append(s.columns, at.column+i)
		}
	}
	return s
}

// misfit says how the selection differs from a shape, or nothing.
func (s *selection) misfit(shape run.Layout) string {
	if s.lacks != "" {
		return "has no " + s.lacks
	}
	for i, output := range s.shape {
		if output != shape[i] {
			return fmt.Sprintf("gave %s a length of %d, not %d", output.Name, output.Length, shape[i].Length)
		}
	}
	return ""
}

// parseSelector reads y or y[3]. The second is a whole output if one has that very name.
func parseSelector(text string, outputs []string) selector {
	parts := componentName.FindStringSubmatch(text)
	if parts == nil || slices.Contains(outputs, text) {
		return selector{text, whole}
	}
	component, _ := strconv.Atoi(parts[2]) // the pattern admits only digits
	return selector{parts[1], component}
}
