package chart

import (
	"html"
	"html/template"
	"math"
	"strings"
)

// Bars is a table with one or two bars in each row, and their numbers beside them.
type Bars struct {
	// Series names the bars of a row. The first is solid and the second hollow.
	Series []string
	Rows   []Row
	// Shares keeps the axis near the values and the range from 0 to 1, however wide an interval is.
	Shares bool
}

// A Row is the bars of one name.
type Row struct {
	Name string
	Bars []Bar
}

// A Bar is a value with its interval, any of which may be NaN, and those in words.
type Bar struct {
	Value, Low, High float64
	Text, Interval   string
}

// HTML draws the rows from first up to end, on the scale of all the rows.
func (b *Bars) HTML(first, end int) template.HTML {
	var values []float64
	var names, numbers float64 // their widths
	for _, row := range b.Rows {
		names = max(names, textWidth(row.Name))
		for _, bar := range row.Bars {
			numbers = max(numbers, textWidth(bar.Text+bar.Interval))
			if b.Shares {
				bar.Low, bar.High = max(bar.Low, min(bar.Value, 0)-0.25), min(bar.High, max(bar.Value, 1)+0.25)
			}
			values = append(values, bar.Value, bar.Low, bar.High)
		}
	}
	c := &canvas{x: newScale(Axis{Include: []float64{0}}, values), frame: box{right: 100}}
	const narrowest = 130 // pixels, on a phone
	ticks := c.x.ticks(narrowest, func(text string) float64 { return textWidth(text) + 4 })
	const besideBars = 220 // what a phone has for both; with more, each name goes above its bars
	class := "bars"
	if names+numbers > besideBars {
		class += " stacked"
	}
	c.printf(`<table class="%s" style="--names:%.0fpx;--numbers:%.0fpx">`, class, min(names+6, 300), numbers)
	c.printf(`<thead><tr><td class="names"><div></div></td><td class="track"><svg height="16" aria-hidden="true">`)
	for _, t := range ticks {
		c.printf(`<text x="%.1f%%" y="11" text-anchor="middle">%s</text>`, c.across(t.at), t.text)
	}
	c.printf(`</svg></td><td></td></tr></thead><tbody>`)
	for _, row := range b.Rows[first:end] {
		c.row(row, ticks)
	}
	c.printf(`</tbody></table>`)
	return template.HTML(c.String())
}

func (c *canvas) row(row Row, ticks []tick) {
	const lineHeight = 16
	c.printf(`<tr><th scope="row">%s</th><td class="track"><svg height="%d" aria-hidden="true">`, Text(row.Name), lineHeight*len(row.Bars)+8)
	for _, t := range ticks {
		c.printf(`<line class="grid" x1="%.1f%%" x2="%.1[1]f%%" y2="100%%"/>`, c.across(t.at))
	}
	c.printf(`<line class="axis" x1="%.1f%%" x2="%.1[1]f%%" y2="100%%"/>`, c.across(0))
	at := func(x float64) float64 { return min(max(c.across(x), 0), 100) }
	var texts []string
	for i, bar := range row.Bars {
		middle := 4 + lineHeight*i + lineHeight/2
		if c.x.holds(bar.Value) {
			c.printf(`<rect class="bar%d" x="%.1f%%" width="%.1f%%" y="%d" height="11"/>`, i, min(at(0), at(bar.Value)), math.Abs(at(bar.Value)-at(0)), middle-6)
		}
		if c.x.holds(bar.Low) && c.x.holds(bar.High) {
			c.printf(`<line class="range" x1="%.1f%%" x2="%.1f%%" y1="%d.5" y2="%[3]d.5"/>`, at(bar.Low), at(bar.High), middle-1)
			for _, end := range []float64{bar.Low, bar.High} {
				if at(end) == c.across(end) { // one that leaves the axis stays open
					c.printf(`<line class="range" x1="%.1f%%" x2="%.1[1]f%%" y1="%d" y2="%d"/>`, at(end), middle-4, middle+3)
				}
			}
		}
		texts = append(texts, html.EscapeString(bar.Text)+` <span>`+html.EscapeString(bar.Interval)+`</span>`)
	}
	c.printf(`</svg></td><td class="values">%s</td></tr>`, strings.Join(texts, "<br>"))
}

// Legend tells two series apart.
func (b *Bars) Legend() template.HTML {
	if len(b.Series) < 2 {
		return ""
	}
	var c canvas
	for i, name := range b.Series {
		c.printf(`<li><svg width="28" height="14" aria-hidden="true"><rect class="bar%d" x="1" y="2" width="26" height="11"/></svg><span>%s</span></li>`, i, html.EscapeString(name))
	}
	return template.HTML(`<ul class="legend">` + c.String() + `</ul>`)
}
