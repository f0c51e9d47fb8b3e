package chart

import (
	"html"
	"html/template"
	"regexp"
	"strings"

	"github.com/mattn/go-runewidth"
)

// letterWidth errs on the wide side, since the reader's font is not known.
const letterWidth = 7.2

func textWidth(text string) float64 { return letterWidth * float64(runewidth.StringWidth(text)) }

// shorten cuts the middle out of a name, since long ones often differ at their ends.
func shorten(name string, letters int) string {
	width := runewidth.StringWidth(name)
	if width <= letters {
		return name
	}
	head := letters / 2
	return runewidth.Truncate(name, head, "") + "…" + runewidth.TruncateLeft(name, width-(letters-head-1), "")
}

// breakable matches a long name, or a number that has an exponent or is in an interval.
var breakable = regexp.MustCompile(`[\pL\pN_]{20,}|-?\b[0-9.]+e[-+][0-9]+|\[[-+0-9.e]+, [-+0-9.e]+\]`)

// Text escapes text for a page. A line may break within a long name, after an
// underscore, and never within a number.
func Text(text string) template.HTML {
	return template.HTML(breakable.ReplaceAllStringFunc(html.EscapeString(text), func(word string) string {
		if strings.ContainsAny(word, "-+,") {
			return `<span class="whole">` + word + `</span>`
		}
		return strings.ReplaceAll(word, "_", "_<wbr>")
	}))
}
