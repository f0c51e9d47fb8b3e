package page

import (
	"fmt"
	"html/template"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"alea/internal/chart"
	"alea/internal/report"
	"alea/internal/result"
)

// A figure shows this much at once, and this much more when unfolded. The result
// file has the rest.
const (
	shownBars, mostBars     = 15, 100
	shownPanels, mostPanels = 8, 52
	mostRows                = 200
)

// estimates are by input, or by group.
type estimates = result.Map[result.Estimate]

// A group is some text and figures under a heading.
type group struct {
	Heading    string
	Text, List []string
	Quote      string
	Figures    []*figure
}

// add leaves out the figures that are nil, for want of anything to show.
func (g *group) add(figures ...*figure) {
	g.Figures = append(g.Figures, slices.DeleteFunc(figures, func(f *figure) bool { return f == nil })...)
}

// A figure is plots or a table, with a title and a caption.
type figure struct {
	Title, Caption string
	// Class is empty for half the page's width.
	Class       string
	Legend      template.HTML
	Plots, More []template.HTML
	MoreTitle   string
	Table       *table
}

// A table has an l or an r in align for each column.
type table struct {
	align string
	Head  []string
	Rows  [][]string
}

// Class is that of a column's cells.
func (t *table) Class(column int) string {
	if t.align[column] == 'r' {
		return "number"
	}
	return "text"
}

func (t *table) add(cells ...string) { t.Rows = append(t.Rows, cells) }

func tableFigure(title, caption string, t *table) *figure {
	const narrowColumns, shortRows = 3, 20
	if len(t.Rows) == 0 {
		return nil
	}
	f := &figure{Title: title, Caption: caption, Table: t}
	if len(t.align) > narrowColumns {
		f.Class = "wide"
	}
	if len(t.Rows) > shortRows {
		f.Class += " long"
	}
	if more := len(t.Rows) - mostRows; more > 0 {
		t.Rows, f.Caption = t.Rows[:mostRows], fmt.Sprintf("%s Left out: %s.", caption, report.Plural(more, "more row"))
	}
	return f
}

func wide(f *figure) *figure {
	if f != nil {
		f.Class += " wide"
	}
	return f
}

func plotFigure(title, caption string, p *chart.Plot) *figure {
	return &figure{Title: title, Caption: caption, Plots: []template.HTML{p.HTML() + p.Legend()}}
}

// panelFigure draws the first of so many panels, one for each input. They share the first's legend.
func panelFigure(title, caption string, count int, panel func(i int) *chart.Plot) *figure {
	if count == 0 {
		return nil
	}
	f := &figure{Title: title, Caption: caption, Class: "panels"}
	if count == 5 { // which would leave one alone in a second row
		f.Class += " five"
	}
	for i := range min(count, mostPanels) {
		p := panel(i)
		p.Small = true
		if i == 0 {
			f.Legend = p.Legend()
		}
		if i < shownPanels {
			f.Plots = append(f.Plots, p.HTML())
		} else {
			f.More = append(f.More, p.HTML())
		}
	}
	if f.MoreTitle = report.Plural(len(f.More), "more input"); count > mostPanels {
		f.Caption += fmt.Sprintf(" Left out: %s.", report.Plural(count-mostPanels, "more input"))
	}
	return f
}

// A series is one kind of estimate.
type series struct {
	name   string
	values estimates
}

// shareBars draws estimates that lie between -1 and 1.
func shareBars(title, caption string, all ...series) *figure {
	decimals := report.IndexDecimals(all[max(0, slices.IndexFunc(all, func(s series) bool { return report.AnyDefined(s.values) }))].values)
	return barFigure(title, caption, true, func(x float64) string { return report.Fixed(x, decimals) }, all)
}

// effectBars draws estimates in an output's unit.
func effectBars(title, caption string, all ...series) *figure {
	write, largest := report.EffectWriter(all[0].values)
	if largest == 0 {
		return nil
	}
	return barFigure(title, caption, false, write, all)
}

// barFigure ranks the rows by the size of the first series that has any value.
func barFigure(title, caption string, shares bool, write func(float64) string, all []series) *figure {
	const shortName = 14
	if all = slices.DeleteFunc(all, func(s series) bool { return !report.AnyDefined(s.values) }); len(all) == 0 {
		return nil
	}
	f, bars, order := &figure{Title: title, Caption: caption}, &chart.Bars{Shares: shares}, report.BySize(all[0].values)
	for _, s := range all {
		bars.Series = append(bars.Series, s.name)
	}
	for _, entry := range order[:min(len(order), mostBars)] {
		row := chart.Row{Name: strings.ReplaceAll(entry.Name, ",", ", ")}
		for _, s := range all {
			e := lookUp(s.values, entry.Name)
			bar := chart.Bar{Value: e.Value, Low: e.Low, High: e.High, Text: "undefined"}
			if e.Defined() {
				bar.Text = write(e.Value)
			}
			if e.HasInterval() {
				bar.Interval = fmt.Sprintf("[%s, %s]", write(e.Low), write(e.High))
			}
			row.Bars = append(row.Bars, bar)
		}
		if bars.Rows = append(bars.Rows, row); utf8.RuneCountInString(entry.Name) > shortName {
			f.Class = "wide"
		}
	}
	shown := min(len(bars.Rows), shownBars)
	f.Legend, f.Plots = bars.Legend(), []template.HTML{bars.HTML(0, shown)}
	if len(bars.Rows) > shown {
		f.More, f.MoreTitle = []template.HTML{bars.HTML(shown, len(bars.Rows))}, report.Smaller(order[shown:len(bars.Rows)])
	}
	if len(order) > mostBars {
		f.Caption += fmt.Sprintf(" The result file also has %s.", report.Smaller(order[mostBars:]))
	}
	return f
}

func defined(e *result.Estimate) bool { return e != nil && e.Defined() }

// lookUp is undefined for a name that is missing.
func lookUp(values estimates, name string) result.Estimate {
	if e, found := values.Get(name); found {
		return e
	}
	return result.Undefined("")
}

// sentence gives a remark its full stop, and a capital unless it may begin with a user's name.
func sentence(remark string) string {
	first, _, _ := strings.Cut(remark, " ")
	if slices.Contains(commonOpenings, first) {
		remark = string(unicode.ToUpper(rune(remark[0]))) + remark[1:]
	}
	return stopped(remark)
}

var commonOpenings = strings.Fields("the these each it at to for no lowest gain kernel not assisted")

// stopped ends a remark with one full stop.
func stopped(remark string) string {
	if strings.HasSuffix(remark, ".") {
		return remark
	}
	return remark + "."
}

// listOf joins words as in "a, b and c".
func listOf(words []string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:len(words)-1], ", ") + " and " + words[len(words)-1]
}
