package analysis

import (
	"slices"

	"alea/internal/document"
	"alea/internal/formula"
	"alea/internal/galerkin"
	"alea/internal/law"
	"alea/internal/run"
)

// solutionName is the output that holds all the unknowns.
const solutionName = "u"

// linearSystem is the option system.
type linearSystem struct {
	galerkin.System
	thetas, phis []systemFactor
	// layout lists the outputs. After the unknowns comes one for each of the weights.
	layout  run.Layout
	weights [][]float64
}

// A systemFactor is the formula that multiplies a matrix or a load.
type systemFactor struct {
	galerkin.Factor
	text   string
	option *document.Node
}

func decodeSystem(option *document.Node, problem Problem) (s linearSystem) {
	if !option.Keys("matrices", "loads", "outputs").IsMapping() {
		return s
	}
	s.thetas = decodeTerms(option.Require("matrices"), problem, s.addMatrix)
	s.phis = decodeTerms(option.Require("loads"), problem, func(file *document.Node, matrix *galerkin.Sparse) {
		s.Loads = append(s.Loads, s.vector(file, matrix))
	})
	s.layout = run.Layout{{Name: solutionName, Length: s.unknowns()}}
	for _, file := range option.Get("outputs").Entries() {
		if name := file.Key(); name == solutionName || !formula.IsName(name) || slices.Contains(problem.Inputs.Names(), name) {
			file.KeyErrorf("%q cannot name an output; use letters, digits and _, and neither an input's name nor %s, which holds the unknowns", name, solutionName)
		} else if matrix := problem.ReadMatrix(file); matrix != nil {
			s.layout, s.weights = append(s.layout, run.Output{Name: name}), append(s.weights, s.vector(file, matrix))
		}
	}
	return s
}

// decodeTerms reads a list of {file, factor}, or of files whose factor is 1.
func decodeTerms(list *document.Node, problem Problem, add func(file *document.Node, matrix *galerkin.Sparse)) (factors []systemFactor) {
	for _, item := range list.List() {
		file := item
		if item.IsMapping() {
			file = item.Keys("file", "factor").Require("file")
		}
		factors = append(factors, decodeSystemFactor(item.Get("factor"), problem.Inputs))
		if matrix := problem.ReadMatrix(file); matrix != nil {
			add(file, matrix)
		}
	}
	if len(factors) == 0 {
		list.Errorf("%s is empty; give a list such as [{file: part.mtx, factor: 2*E}]", list.Key())
	}
	return factors
}

func decodeSystemFactor(option *document.Node, inputs *law.Joint) systemFactor {
	f := systemFactor{text: option.Text("1"), option: option}
	parsed, err := formula.Parse(f.text)
	var program *formula.Program
	if err == nil {
		program, err = parsed.Bind(formula.Columns(inputs.Names()))
	}
	if err != nil {
		option.Errorf("factor: %v", err)
		return f
	}
	fixed := make([]float64, len(inputs.Inputs()))
	for position, input := range inputs.Inputs() {
		if fixed[position] = input.Value; !slices.Contains(parsed.Names(), input.Name) {
			continue
		}
		if len(input.Labels) > 0 {
			option.Errorf("factor: %s is text, and a formula needs numbers", input.Name)
		}
		if v := slices.Index(inputs.Varying(), position); v >= 0 {
			f.Variables = append(f.Variables, v)
		}
	}
	f.Value = func(x []float64) float64 {
		point := slices.Clone(fixed)
		for v, position := range inputs.Varying() {
			point[position] = x[v]
		}
		return program.At(point)
	}
	return f
}

// unknowns is 0 if no matrix could be read.
func (s *linearSystem) unknowns() int {
	if len(s.Matrices) == 0 {
		return 0
	}
	return s.Matrices[0].Rows
}

func (s *linearSystem) addMatrix(file *document.Node, matrix *galerkin.Sparse) {
	switch {
	case matrix.Rows != matrix.Columns:
		file.Errorf("%s is %d by %d, and a matrix of the system must be square", file.Text(""), matrix.Rows, matrix.Columns)
	case len(s.Matrices) > 0 && matrix.Rows != s.unknowns():
		file.Errorf("%s has %d rows, and the first matrix has %d", file.Text(""), matrix.Rows, s.unknowns())
	default:
		symmetric, e := matrix.Symmetric()
		if symmetric == nil {
			file.Errorf("%s is not symmetric, as a positive definite system needs: entry (%d, %d) is %g, and (%d, %d) is %g; if the file holds one triangle, its first line must end in symmetric",
				file.Text(""), e.Row+1, e.Column+1, e.Value, e.Column+1, e.Row+1, matrix.At(e.Column, e.Row))
			return
		}
		s.Matrices = append(s.Matrices, symmetric)
	}
}

// vector takes a column or a row.
func (s *linearSystem) vector(file *document.Node, matrix *galerkin.Sparse) []float64 {
	if s.unknowns() == 0 {
		return nil
	}
	if min(matrix.Rows, matrix.Columns) != 1 || max(matrix.Rows, matrix.Columns) != s.unknowns() {
		file.Errorf("%s is %d by %d, and a vector of %d numbers is needed, one for each unknown", file.Text(""), matrix.Rows, matrix.Columns, s.unknowns())
		return nil
	}
	values := make([]float64, s.unknowns())
	for _, e := range matrix.Entries {
		values[e.Row+e.Column] = e.Value
	}
	return values
}

func (s *linearSystem) outputNames() (names []string) {
	for _, output := range s.layout {
		names = append(names, output.Name)
	}
	return names
}

// observer has a row for each of some columns of the layout, which takes it from the unknowns.
func (s *linearSystem) observer(columns []int) *galerkin.Sparse {
	var entries []galerkin.Entry
	for row, column := range columns {
		if column < s.unknowns() {
			entries = append(entries, galerkin.Entry{Row: row, Column: column, Value: 1})
			continue
		}
		for unknown, weight := range s.weights[column-s.unknowns()] {
			entries = append(entries, galerkin.Entry{Row: row, Column: unknown, Value: weight})
		}
	}
	return galerkin.NewSparse(len(columns), s.unknowns(), entries)
}
