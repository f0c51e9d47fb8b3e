package analysis

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"alea/internal/document"
	"alea/internal/law"
	"alea/internal/plan"
)

// The ways in which other tools order the runs of a pick-freeze design.
const (
	// layoutOpenTURNS has whole matrices one after the other: A, B, then the mixed ones.
	layoutOpenTURNS = "openturns"
	// layoutSALib has, for each row in turn, its run of A, those of the mixed matrices, and that of B.
	layoutSALib = "salib"
	// layoutDakota has whole matrices too, but mixes from the second: B, A, then the mixed ones.
	layoutDakota = "dakota"
)

var layouts = []string{layoutOpenTURNS, layoutSALib, layoutDakota}

// A designSearch finds the matrices of a design in a table, by their values. So
// the table's tool may have had its inputs in any order, and matrices to spare.
type designSearch struct {
	*given
	inputs *law.Joint
	design *plan.PickFreeze
}

// matrices are the rows of a table that make A, B and the mixed matrices.
type matrices [][]int

// cut deals the table's rows to a number of matrices.
func (d designSearch) cut(layout string, count int) matrices {
	m, size := make(matrices, count), d.Runs.Len()/count
	for row := range d.Runs.Len() {
		matrix := row / size
		if layout == layoutSALib {
			switch matrix = row % count; matrix {
			case plan.A:
			case count - 1:
				matrix = plan.B
			default:
				matrix++
			}
		}
		m[matrix] = append(m[matrix], row)
	}
	if layout == layoutDakota {
		m[plan.A], m[plan.B] = m[plan.B], m[plan.A]
	}
	return m
}

// stray finds the first cell in which a matrix is not A with some inputs from B.
// It returns its index and input, and the row that it should equal.
func (d designSearch) stray(m matrices, matrix int, fromB []int) (index, input, source int, found bool) {
	for index, row := range m[matrix] {
		for _, input := range d.inputs.Varying() {
			source := m[plan.A][index]
			if _, taken := slices.BinarySearch(fromB, input); taken {
				source = m[plan.B][index]
			}
			if d.Runs.Inputs.Row(row)[input] != d.Runs.Inputs.Row(source)[input] {
				return index, input, source, true
			}
		}
	}
	return 0, 0, 0, false
}

// match returns the matrix of each stream of the design, or nil.
func (d designSearch) match(m matrices) [][]int {
	rows := make([][]int, len(d.design.Streams))
	for stream := range rows {
		for matrix := 0; matrix < len(m) && rows[stream] == nil; matrix++ {
			if _, _, _, found := d.stray(m, matrix, d.design.FromB(stream)); !found {
				rows[stream] = m[matrix]
			}
		}
		if rows[stream] == nil {
			return nil
		}
	}
	return rows
}

// inLayout tries each number of matrices that such a design can have.
func (d designSearch) inLayout(layout string) [][]int {
	for count := max(d.design.Runs, 3); count <= 2*len(d.inputs.Inputs())+2; count++ {
		if d.Runs.Len()%count == 0 {
			if rows := d.match(d.cut(layout, count)); rows != nil {
				return rows
			}
		}
	}
	return nil
}

// inAnyLayout wants mixed matrices that are neither A nor B, since any table in which
// a single input varies would pass for a design without them.
func (d designSearch) inAnyLayout() [][]int {
	if d.design.Factors < 2 {
		return nil
	}
	for _, layout := range layouts {
		rows := d.inLayout(layout)
		if rows != nil && len(rows[plan.A]) >= minSamples && slices.ContainsFunc(rows, func(matrix []int) bool {
			return matrix[0] != rows[plan.A][0] && matrix[0] != rows[plan.B][0]
		}) {
			return rows
		}
	}
	return nil
}

// inExport returns the largest design among the streams of an export, and its sampler.
func (d designSearch) inExport() (best [][]int, sampler plan.Sampler) {
	bySampler := map[string]map[string][]int{}
	for row, id := range d.IDs {
		if name, matrix, made := parseStream(id.Stream); made {
			if bySampler[name] == nil {
				bySampler[name] = map[string][]int{}
			}
			bySampler[name][matrix] = append(bySampler[name][matrix], row)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(bySampler)) {
		rows, size := make([][]int, len(d.design.Streams)), d.Runs.Len()
		for stream := range rows {
			_, matrix, _ := parseStream(d.design.Streams[stream])
			rows[stream] = d.unbroken(bySampler[name][matrix])
			size = min(size, len(rows[stream]))
		}
		for stream := range rows {
			rows[stream] = rows[stream][:size]
		}
		if size > 0 && (best == nil || size > len(best[0])) {
			if rows = d.match(rows); rows != nil {
				best = rows
				sampler, _ = plan.ParseSampler(name)
			}
		}
	}
	return best, sampler
}

// unbroken orders the rows of a stream, and keeps those before its first gap.
func (d designSearch) unbroken(rows []int) []int {
	slices.SortFunc(rows, func(a, b int) int { return cmp.Compare(d.IDs[a].Index, d.IDs[b].Index) })
	for index, row := range rows {
		if d.IDs[row].Index != index {
			return rows[:index]
		}
	}
	return rows
}

// find makes the table serve the design, in the layout that the option names or
// else in any. It returns the sampler whose intervals suit the rows, or false.
func (d designSearch) find(option *document.Node) (plan.Sampler, bool) {
	if option.Present() {
		d.rows = d.inLayout(option.OneOf(layouts[0], layouts...))
	} else if rows, sampler := d.inExport(); rows != nil {
		d.rows, d.sampler = rows, sampler.Kind
		return sampler, true
	} else {
		d.rows = d.inAnyLayout()
	}
	return plan.Sampler{Kind: plan.Random, Replicates: defaultReplicates}, d.rows != nil
}

// whyNot says how the table differs from a design in a layout.
func (d designSearch) whyNot(layout string, firstOrder *plan.PickFreeze) string {
	for _, other := range layouts {
		switch {
		case other != layout && d.inLayout(other) != nil:
			return fmt.Sprintf("its rows are in the layout %s", other)
		case (designSearch{d.given, d.inputs, firstOrder}).inLayout(other) != nil:
			return "it has the runs for first-order and total indices, and not those for this order"
		}
	}
	factors, best, reason := d.design.Factors, -1, ""
	for _, count := range []int{factors + 2, 2*factors + 2} {
		if d.Runs.Len()%count != 0 {
			continue
		}
		m := d.cut(layout, count)
		for factor, stream := range firstOrder.Mixed[:factors] {
			index, input, source, found := d.stray(m, 2+factor, firstOrder.FromB(stream))
			if !found {
				continue
			}
			if progress := factor*d.Runs.Len() + index; progress > best {
				best, reason = progress, fmt.Sprintf("%s should have the same %s as %s; were rows sorted, removed or rounded?",
					d.Place(m[2+factor][index]), d.inputs.Inputs()[input].Name, d.Place(source))
			}
			break
		}
	}
	return cmp.Or(reason, fmt.Sprintf("it has %d rows, and a design for %d inputs has a multiple of %d, or of %d with second order",
		d.Runs.Len(), factors, factors+2, 2*factors+2))
}
