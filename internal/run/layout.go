package run

import "strconv"

// Output is one output's place in a Layout.
type Output struct {
	Name string `json:"name"`
	// Length is the number of components of a vector, and 0 for a scalar.
	Length int `json:"length,omitempty"`
	// Formula is how the output was computed; empty if it was read.
	Formula string `json:"formula,omitempty"`
}

// Width is the number of columns that the output takes.
func (o Output) Width() int { return max(o.Length, 1) }

// Components names the output's columns: y, or y[0], y[1], ...
func (o Output) Components() []string {
	if o.Length == 0 {
		return []string{o.Name}
	}
	names := make([]string, o.Length)
	for i := range names {
		names[i] = o.Name + "[" + strconv.Itoa(i) + "]"
	}
	return names
}

// Layout lists the outputs of a run in the order of their columns. A vector's
// length is whatever the simulator gave, so two runs may differ in layout.
type Layout []Output

// Width is the number of columns.
func (l Layout) Width() int {
	width := 0
	for _, output := range l {
		width += output.Width()
	}
	return width
}

// Find returns the named output and its first column.
func (l Layout) Find(name string) (output Output, column int, found bool) {
	for _, output := range l {
		if output.Name == name {
			return output, column, true
		}
		column += output.Width()
	}
	return Output{}, 0, false
}

// Components names every column.
func (l Layout) Components() []string {
	var names []string
	for _, output := range l {
		names = append(names, output.Components()...)
	}
	return names
}
