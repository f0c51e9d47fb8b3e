package chart

import (
	"html"
	"math"
	"slices"
)

func (c *canvas) holds(x, y float64) bool { return c.x.holds(x) && c.y.holds(y) }

// foot places the low end of an interval, which on a log axis may be 0 and have no place.
func (c *canvas) foot(low float64) float64 {
	if !c.y.holds(low) {
		return c.frame.bottom
	}
	return c.up(low)
}

func (c *canvas) layer(l Layer) {
	c.printf(`<g class="s%d">`, l.Style)
	switch f := c.frame; l.Kind {
	case Line:
		c.line(l.X, l.Y)
	case MarkedLine:
		c.line(l.X, l.Y)
		c.marks(Layer{Style: l.Style, X: l.X, Y: l.Y})
	case Marks:
		c.marks(l)
	case Cloud:
		c.printf(`<path class="cloud" d="`)
		for i, x := range l.X {
			if c.holds(x, l.Y[i]) {
				c.printf("M%.1f %.1fh0", c.across(x), c.up(l.Y[i]))
			}
		}
		c.printf(`"/>`)
	case Columns, Outline:
		c.histogram(l)
	case Vertical:
		for _, x := range l.X {
			if c.x.holds(x) {
				c.printf(`<path class="line" d="M%.1f %.1fV%.1f"/>`, c.across(x), f.top, f.bottom)
			}
		}
	case Horizontal:
		for _, y := range l.Y {
			if c.y.holds(y) {
				c.printf(`<path class="line" d="M%.1f %.1fH%.1f"/>`, f.left, c.up(y), f.right)
			}
		}
	case Diagonal:
		if ends := []float64{max(c.x.low, c.y.low), min(c.x.high, c.y.high)}; ends[0] < ends[1] {
			c.line(ends, ends)
		}
	}
	c.printf(`</g>`)
}

func (c *canvas) line(xs, ys []float64) {
	c.printf(`<path class="line" d="`)
	joined := false
	for i, x := range xs {
		switch {
		case !c.holds(x, ys[i]):
		case joined:
			c.printf("L%.1f %.1f", c.across(x), c.up(ys[i]))
		default:
			c.printf("M%.1f %.1f", c.across(x), c.up(ys[i]))
		}
		joined = c.holds(x, ys[i])
	}
	c.printf(`"/>`)
}

// band shades the intervals along a line, in as many pieces as they come in.
func (c *canvas) band(l Layer) {
	if len(l.Low) == 0 || l.Kind == Marks {
		return
	}
	c.printf(`<path class="band s%d" d="`, l.Style)
	for first := 0; first < len(l.X); first++ {
		end := first
		for end < len(l.X) && c.holds(l.X[end], l.High[end]) && !math.IsNaN(l.Low[end]) {
			end++
		}
		if end-first > 1 {
			c.printf("M")
			for i := first; i < end; i++ {
				c.printf("%.1f %.1f ", c.across(l.X[i]), c.foot(l.Low[i]))
			}
			for i := end - 1; i >= first; i-- {
				c.printf("%.1f %.1f ", c.across(l.X[i]), c.up(l.High[i]))
			}
			c.printf("z")
		}
		first = end
	}
	c.printf(`"/>`)
}

func (c *canvas) histogram(l Layer) {
	class := "columns"
	if l.Kind == Outline {
		class = "line"
	}
	c.printf(`<path class="%s" d="`, class)
	from := c.frame.bottom
	for i, height := range l.Y {
		if !c.holds(l.X[i], height) || !c.x.holds(l.X[i+1]) {
			continue
		}
		if l.Kind == Outline {
			c.printf("M%.1f %.1fV%.1fH%.1f", c.across(l.X[i]), from, c.up(height), c.across(l.X[i+1]))
			from = c.up(height)
		} else if height > 0 {
			c.printf("M%.1f %.1fV%.1fH%.1fV%.1fz", c.across(l.X[i]), from, c.up(height), c.across(l.X[i+1]), from)
		}
	}
	c.printf(`"/>`)
}

func (c *canvas) marks(l Layer) {
	const radius = 4
	for i, x := range l.X {
		if !c.holds(x, l.Y[i]) {
			continue
		}
		at, level := c.across(x), c.up(l.Y[i])
		if len(l.Low) > 0 && c.y.holds(l.High[i]) && !math.IsNaN(l.Low[i]) {
			c.printf(`<path class="whisker" d="M%.1f %.1fV%.1f"/>`, at, c.foot(l.Low[i]), c.up(l.High[i]))
		}
		if len(l.Left) > 0 && c.x.holds(l.Left[i]) && c.x.holds(l.Right[i]) {
			c.printf(`<path class="whisker" d="M%.1f %.1fH%.1f"/>`, c.across(l.Left[i]), level, c.across(l.Right[i]))
		}
		c.mark(l.Style, at, level)
		c.taken = append(c.taken, box{at - radius, level - radius, at + radius, level + radius})
	}
}

// shapes are a disc, a square, a triangle, a diamond, a triangle on its tip and a ring.
var shapes = [...]string{
	"m-3.5 0a3.5 3.5 0 107 0a3.5 3.5 0 10-7 0", "m-3-3h6v6h-6z", "m0-4.5l4 7.5h-8z", "m0-4.5l4.5 4.5-4.5 4.5-4.5-4.5z", "m0 4.5l4-7.5h-8z",
	"m-3.5 0a3.5 3.5 0 107 0a3.5 3.5 0 10-7 0",
}

func (c *canvas) mark(style Style, x, y float64) {
	c.printf(`<path class="mark" d="M%.1f %.1f%s"/>`, x, y, shapes[style])
}

// labels gives each mark its label, if there is room. In a crowd a line joins the two.
func (c *canvas) labels(l Layer) {
	const near, letters = 12, 18
	marks := slices.Clone(c.taken)
	for i, label := range l.Labels {
		if !c.holds(l.X[i], l.Y[i]) {
			continue
		}
		x, y, neighbours := c.across(l.X[i]), c.up(l.Y[i]), -1
		for _, mark := range marks {
			if mark.overlaps(box{x - near, y - near, x + near, y + near}) {
				neighbours++
			}
		}
		for _, gap := range []float64{4.5, 12, 24} {
			if (gap >= near || neighbours == 0) && c.label(shorten(label, letters), x, y, gap) {
				break
			}
		}
	}
}

// label takes the first free corner at that gap from a mark, and reports whether there was one.
func (c *canvas) label(text string, x, y, gap float64) bool {
	const height, touching = 12, 5
	for _, side := range [][2]float64{{1, -1}, {-1, -1}, {1, 1}, {-1, 1}} {
		at, level := x+side[0]*min(gap, 8), y+side[1]*gap
		farX, farY := at+side[0]*textWidth(text), level+side[1]*height
		b := box{min(at, farX), min(level, farY), max(at, farX), max(level, farY)}
		if b.left < c.frame.left || b.right > c.frame.right+8 || b.top < 0 || b.bottom > c.frame.bottom || slices.ContainsFunc(c.taken, b.overlaps) {
			continue
		}
		leader := box{min(x, at), min(y, level), max(x, at), max(y, level)}
		if gap > touching && slices.ContainsFunc(c.written, leader.overlaps) {
			continue
		}
		anchor := "start"
		if side[0] < 0 {
			anchor = "end"
		}
		if gap > touching {
			c.printf(`<path class="axis" d="M%.1f %.1fL%.1f %.1f"/>`, x, y, at, level)
		}
		c.taken, c.written = append(c.taken, b, leader), append(c.written, b)
		c.printf(`<text class="label" x="%.1f" y="%.1f" text-anchor="%s">%s</text>`, at, b.bottom-1, anchor, html.EscapeString(text))
		return true
	}
	return false
}

func (b box) overlaps(other box) bool {
	return b.left < other.right && other.left < b.right && b.top < other.bottom && other.top < b.bottom
}
