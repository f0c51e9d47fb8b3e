package plan

// A GridNumbering counts and orders the combinations of one item from each axis, where
// an axis gains items level by level. A combination's level is the sum of its
// items' levels in a sparse grid, and their maximum in a tensor grid. Lower levels
// come first, so a grid begins with the grid below it. Nothing is listed: a table
// of counts turns an index into its combination and back.
type GridNumbering struct {
	sparse bool
	// fresh is how many items each level adds to each axis. Counts are floats, so
	// that a grid far too large can be counted too.
	fresh [][]float64
	// ways counts the combinations of the axes from one on that complete a state. In
	// a sparse grid a state is the sum of levels left. In a tensor grid it is twice
	// the maximum, plus 1 once an axis has reached that.
	ways [][]float64
}

func newGridNumbering(fresh [][]float64, level int, sparse bool) *GridNumbering {
	n := &GridNumbering{sparse, fresh, make([][]float64, len(fresh)+1)}
	for axis := len(fresh); axis >= 0; axis-- {
		n.ways[axis] = make([]float64, 2*level+2)
		for state := range n.ways[axis] {
			if axis < len(fresh) {
				for l := range fresh[axis] {
					if each := n.after(axis, state, l); each > 0 && fresh[axis][l] > 0 {
						n.ways[axis][state] += fresh[axis][l] * each
					}
				}
			} else if sparse && state == 0 || !sparse && state%2 == 1 {
				n.ways[axis][state] = 1
			}
		}
	}
	return n
}

func (n *GridNumbering) start(level int) (state int) {
	if n.sparse || level == 0 {
		return n.next(level, 0)
	}
	return 2 * level
}

// next is negative if the state has no room for an item of that level.
func (n *GridNumbering) next(state, level int) int {
	switch {
	case n.sparse:
		return state - level
	case level > state/2:
		return -1
	case level == state/2:
		return state | 1
	}
	return state
}

// after counts the ways to go on from one item of a level on an axis.
func (n *GridNumbering) after(axis, state, level int) float64 {
	if state = n.next(state, level); state < 0 {
		return 0
	}
	return n.ways[axis+1][state]
}

// Count is the number of combinations up to a level.
func (n *GridNumbering) Count(level int) (count float64) {
	for l := range level + 1 {
		count += n.ways[0][n.start(l)]
	}
	return count
}

// Items fills dst with each axis's item in the combination of that index.
func (n *GridNumbering) Items(dst []int, index int) {
	level := 0
	for ; index >= int(n.ways[0][n.start(level)]); level++ {
		index -= int(n.ways[0][n.start(level)])
	}
	state := n.start(level)
	for axis := range dst {
		dst[axis] = 0
		for l, fresh := range n.fresh[axis] {
			each := int(n.after(axis, state, l))
			if index < int(fresh)*each {
				dst[axis] += index / each
				index, state = index%each, n.next(state, l)
				break
			}
			dst[axis] += int(fresh)
			index -= int(fresh) * each
		}
	}
}

// Index is the inverse of Items. The axes are in rising order, and any other has item 0.
func (n *GridNumbering) Index(axes, items []int) int {
	level := 0
	for k, axis := range axes {
		if l, _ := n.locate(axis, items[k]); n.sparse {
			level += l
		} else {
			level = max(level, l)
		}
	}
	index, state := n.Count(level-1), n.start(level)
	for k, axis := range axes {
		own, offset := n.locate(axis, items[k])
		for l := range own {
			index += n.fresh[axis][l] * n.after(axis, state, l)
		}
		index += float64(offset) * n.after(axis, state, own)
		state = n.next(state, own)
	}
	return int(index)
}

func (n *GridNumbering) locate(axis, item int) (level, offset int) {
	for ; item >= int(n.fresh[axis][level]); level++ {
		item -= int(n.fresh[axis][level])
	}
	return level, item
}
