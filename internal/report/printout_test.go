package report

import "testing"

func TestATableThatIsTooWideGoesOnBelow(t *testing.T) {
	var p printout
	p.linef("before")
	p.table("lrr", [][]string{{"input", "first", "total"}, {"長さ", "0.3", "0.55"}})
	p.linef("after")
	const whole = "before\n  input  first  total\n  長さ     0.3   0.55\nafter\n"
	const folded = "before\n  input  first\n  長さ     0.3\n\n  input  total\n  長さ    0.55\nafter\n"
	for width, want := range map[int]string{0: whole, 21: whole, 20: folded, 1: folded} {
		if got := p.layOut(width); got != want {
			t.Errorf("in %d columns:\n%s\nwant\n%s", width, got, want)
		}
	}
}

func TestAnIntervalStaysWithItsValue(t *testing.T) {
	var p printout
	p.table("lrrr", [][]string{{"input", "first", "total", "interval"}})
	if got := p.layOut(26); got != "  input  first\n\n  input  total  interval\n" {
		t.Error(got)
	}
}
