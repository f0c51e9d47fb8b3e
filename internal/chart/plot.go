// Package chart draws plots as inline SVG with real text. Whatever may be long, such
// as an axis's label or a legend, is HTML around the drawing, so that it wraps.
// All text is escaped here. The look is in chart.css, which a page must include.
package chart

import (
	_ "embed"
	"fmt"
	"html"
	"html/template"
	"strings"
)

// CSS styles all that this package draws.
//
//go:embed chart.css
var CSS string

// A Kind is a way to draw points.
type Kind int

// The kinds. A point that has no place on the axes is left out, and breaks a line.
const (
	Line       Kind = iota
	MarkedLine      // with a mark at each point
	Marks           // a few points, which may have labels
	Cloud           // many small points
	Columns         // a histogram: X has its edges, and Y its heights
	Outline         // the outline of a histogram
	Vertical        // a line across the plot at each X
	Horizontal      // and at each Y
	Diagonal        // the line y = x
)

// A Style is a colour together with a dash and a mark, so that none relies on colour.
// Those from 0 up to Styles tell series apart.
type Style int

// Styles counts the styles for series. Guide is the style of a line to compare with.
const (
	Styles       = 5
	Guide  Style = Styles
)

// A Layer is one series of a plot.
type Layer struct {
	Kind  Kind
	Style Style
	// Name, if any, puts the layer in the legend.
	Name string
	X, Y []float64
	// Low and High are the ends of intervals of Y: a band along a line, and whiskers on marks.
	Low, High []float64
	// Left and Right are those of X, for marks.
	Left, Right []float64
	// Labels stand beside the first marks, where there is room.
	Labels []string
}

// A Plot is layers on two axes.
type Plot struct {
	X, Y   Axis
	Layers []Layer
	// Small makes it one of several panels, which share a legend.
	Small bool
	// Note stands under the label of X.
	Note string
}

// Add puts a layer on top.
func (p *Plot) Add(layer Layer) { p.Layers = append(p.Layers, layer) }

// A canvas is a plot being drawn. The frame is where the points go.
type canvas struct {
	strings.Builder
	x, y  scale
	frame box
	// taken is what a label must keep clear of, and written the labels among that.
	taken, written []box
}

type box struct{ left, top, right, bottom float64 }

func (c *canvas) printf(format string, args ...any) { fmt.Fprintf(c, format, args...) }

func (c *canvas) across(x float64) float64 {
	return c.frame.left + c.x.share(x)*(c.frame.right-c.frame.left)
}

func (c *canvas) up(y float64) float64 {
	return c.frame.bottom - c.y.share(y)*(c.frame.bottom-c.frame.top)
}

// HTML draws the plot, with the labels of its axes.
func (p *Plot) HTML() template.HTML {
	width, height := 420.0, 250.0
	if p.Small {
		width, height = 190, 130
	}
	var xs, ys []float64
	for _, l := range p.Layers {
		xs, ys = append(append(append(xs, l.X...), l.Left...), l.Right...), append(append(append(ys, l.Y...), l.Low...), l.High...)
	}
	c := &canvas{x: newScale(p.X, xs), y: newScale(p.Y, ys), frame: box{8, 8, width - 8, height - 22}}
	c.printf(`<div class="plot">`)
	if label := c.y.label(); label != "" {
		c.printf(`<div class="y-label">%s</div>`, Text(label))
	}
	c.printf(`<svg viewBox="0 0 %g %g" role="img" aria-label="%s">`, width, height, html.EscapeString(strings.TrimPrefix(p.Y.Label+" against "+p.X.Label, " against ")))
	c.axes(width)
	for _, l := range p.Layers {
		c.band(l)
	}
	for _, l := range p.Layers {
		c.layer(l)
	}
	for _, l := range p.Layers {
		c.labels(l)
	}
	c.printf(`</svg><div class="x-label">%s</div>`, Text(c.x.label()))
	if p.Note != "" {
		c.printf(`<div class="x-note">%s</div>`, Text(p.Note))
	}
	c.printf(`</div>`)
	return template.HTML(c.String())
}

// axes makes room for the ticks on the left, and draws them all.
func (c *canvas) axes(width float64) {
	f := &c.frame
	ticks := c.y.ticks(f.bottom-f.top, func(string) float64 { return 24 })
	for _, t := range ticks {
		f.left = max(f.left, textWidth(t.text)+8)
	}
	for _, t := range ticks {
		c.printf(`<path class="grid" d="M%.1f %.1fH%.1f"/><text x="%.1f" y="%.1f" text-anchor="end">%s</text>`,
			f.left, c.up(t.at), f.right, f.left-5, c.up(t.at)+4, html.EscapeString(t.text))
	}
	c.printf(`<path class="axis" d="M%.1f %.1fH%.1f"/>`, f.left, f.bottom, f.right)
	for _, t := range c.x.ticks(f.right-f.left, func(text string) float64 { return textWidth(text) + 10 }) {
		at, half := c.across(t.at), textWidth(t.text)/2
		c.printf(`<path class="axis" d="M%.1f %.1fv4"/>`, at, f.bottom)
		c.printf(`<text x="%.1f" y="%.1f" text-anchor="middle">%s</text>`, min(max(at, half-8), width-half+8), f.bottom+17, html.EscapeString(t.text))
	}
}

// Legend names the layers that have a name.
func (p *Plot) Legend() template.HTML {
	var c canvas
	for _, l := range p.Layers {
		if l.Name == "" {
			continue
		}
		c.printf(`<li><svg width="28" height="14" aria-hidden="true"><g class="s%d">`, l.Style)
		switch l.Kind {
		case Columns:
			c.printf(`<path class="columns" d="M7 2h14v11H7z"/>`)
		case Cloud:
			c.printf(`<path class="cloud" d="M8 9h0M14 4h0M19 10h0"/>`)
		case Marks:
		default:
			c.printf(`<path class="line" d="M0 7h28"/>`)
		}
		if l.Kind == Marks || l.Kind == MarkedLine {
			c.mark(l.Style, 14, 7)
		}
		c.printf(`</g></svg><span>%s</span></li>`, Text(l.Name))
	}
	if c.Len() == 0 {
		return ""
	}
	return template.HTML(`<ul class="legend">` + c.String() + `</ul>`)
}
