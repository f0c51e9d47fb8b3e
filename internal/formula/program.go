package formula

import (
	"fmt"
	"math"

	"alea/internal/run"
)

// Place says where a name's value is, among the matrices given to Eval.
type Place struct {
	Matrix int
	Column int
	Length int // of a vector; 0 for a scalar
}

// Scope gives the place of each name that a formula may use.
type Scope map[string]Place

// Columns returns the scope in which the names are the columns of the first matrix.
func Columns(names []string) Scope {
	scope := make(Scope, len(names))
	for i, name := range names {
		scope[name] = Place{Column: i}
	}
	return scope
}

// Program is a formula bound to a scope. It is safe for concurrent use.
type Program struct {
	steps  []step
	height int
}

// A step works on a stack of columns, and leaves its result at position top.
type step struct {
	top    int
	load   *Place
	value  float64
	unary  func(float64) float64
	binary func(left, right []float64)
	choose bool
}

// Bind resolves the formula's names.
func (f *Formula) Bind(scope Scope) (*Program, error) {
	program := new(Program)
	if err := program.compile(f.root, scope, 0); err != nil {
		return nil, err
	}
	return program, nil
}

// Constant evaluates a formula that has no variables.
func Constant(text string) (float64, error) {
	parsed, err := Parse(text)
	if err != nil {
		return 0, err
	}
	program, err := parsed.Bind(nil)
	if err != nil {
		return 0, err
	}
	return program.At(nil), nil
}

func (p *Program) emit(s step) {
	p.steps = append(p.steps, s)
	p.height = max(p.height, s.top+1)
}

func (p *Program) compile(n *node, scope Scope, top int) error {
	switch n.op {
	case opNumber:
		p.emit(step{top: top, value: n.value})
		return nil
	case opName:
		return p.compileName(n, scope, top)
	case "min", "max":
		return p.compileExtreme(n, scope, top)
	}
	for i, arg := range n.args {
		if err := p.compile(arg, scope, top+i); err != nil {
			return err
		}
	}
	if n.op == opNegate {
		p.emit(step{top: top, unary: func(x float64) float64 { return -x }})
		return nil
	}
	p.emit(step{top: top, unary: unaryFunctions[n.op], binary: overColumns(n.op), choose: n.op == opChoose})
	return nil
}

func (p *Program) compileName(n *node, scope Scope, top int) error {
	place, known := scope[n.name]
	switch {
	case !known && n.name == "pi" && n.index < 0:
		p.emit(step{top: top, value: math.Pi})
		return nil
	case !known:
		return fmt.Errorf("unknown name %q", n.name)
	case place.Length > 0 && n.index < 0:
		return fmt.Errorf("%s is a vector: name a component, as in %[1]s[0], or take its min or max", n.name)
	case place.Length == 0 && n.index >= 0:
		return fmt.Errorf("%s is not a vector", n.name)
	case n.index >= place.Length:
		return fmt.Errorf("%s has %d components, so there is no %[1]s[%[3]d]", n.name, place.Length, n.index)
	}
	place.Column += max(n.index, 0)
	p.emit(step{top: top, load: &place})
	return nil
}

// compileExtreme folds min or max over its arguments, a vector standing for all
// its components.
func (p *Program) compileExtreme(n *node, scope Scope, top int) error {
	var args []*node
	for _, arg := range n.args {
		length := scope[arg.name].Length
		if arg.op != opName || arg.index >= 0 || length == 0 {
			args = append(args, arg)
			continue
		}
		for i := range length {
			args = append(args, &node{op: opName, name: arg.name, index: i})
		}
	}
	for i, arg := range args {
		if err := p.compile(arg, scope, top+min(i, 1)); err != nil {
			return err
		}
		if i > 0 {
			p.emit(step{top: top, binary: overColumns(n.op)})
		}
	}
	return nil
}

// At evaluates the program at one point, the only row of the first matrix.
func (p *Program) At(point []float64) float64 {
	result := run.NewMatrix(1, 1)
	p.Eval(result, 0, run.Matrix{Rows: 1, Columns: len(point), Values: point})
	return result.Values[0]
}

// chunkRows keeps the stack of columns in the processor's cache.
const chunkRows = 256

// Eval fills a column of dst from the same rows of the matrices, of which dst
// may be one.
func (p *Program) Eval(dst run.Matrix, column int, matrices ...run.Matrix) {
	stack := run.NewMatrix(p.height, min(chunkRows, dst.Rows))
	for first := 0; first < dst.Rows; first += chunkRows {
		stack.Resize(p.height, min(chunkRows, dst.Rows-first))
		for i := range p.steps {
			p.steps[i].apply(stack, first, matrices)
		}
		for i, value := range stack.Row(0) {
			dst.Values[(first+i)*dst.Columns+column] = value
		}
	}
}

func (s *step) apply(stack run.Matrix, first int, matrices []run.Matrix) {
	top := stack.Row(s.top)
	switch {
	case s.load != nil:
		source := matrices[s.load.Matrix]
		for i := range top {
			top[i] = source.Values[(first+i)*source.Columns+s.load.Column]
		}
	case s.unary != nil:
		for i, x := range top {
			top[i] = s.unary(x)
		}
	case s.binary != nil:
		s.binary(top, stack.Row(s.top+1))
	case s.choose:
		yes, no := stack.Row(s.top+1), stack.Row(s.top+2)
		for i, condition := range top {
			if condition == 0 {
				top[i] = no[i]
			} else if !math.IsNaN(condition) {
				top[i] = yes[i]
			}
		}
	default:
		for i := range top {
			top[i] = s.value
		}
	}
}
