package chart

import (
	"encoding/xml"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

func TestTicksSayWhereTheyStandAndKeepApart(t *testing.T) {
	const length = 140
	room := func(text string) float64 { return textWidth(text) + 10 }
	random := rand.New(rand.NewPCG(1, 2))
	for range 1000 {
		width := math.Pow(10, 40*random.Float64()-20)
		low := width * random.NormFloat64() * math.Pow(10, float64(random.IntN(10)))
		s := newScale(Axis{}, []float64{low, low + width})
		ticks := s.ticks(length, room)
		if len(ticks) < 2 && s.offset == 0 && 1e-2 < width && width < 1e3 {
			t.Fatalf("from %g over %g, the ticks %v give no scale", low, width, ticks)
		}
		for i, tick := range ticks {
			read, err := strconv.ParseFloat(tick.text, 64)
			if err != nil || math.Abs(read+s.offset-tick.at) > 1e-4*width || s.share(tick.at) < -1e-4 || s.share(tick.at) > 1+1e-4 {
				t.Fatalf("from %g over %g with offset %g, there is a tick %+v", low, width, s.offset, tick)
			}
			if i > 0 && length*(s.share(tick.at)-s.share(ticks[i-1].at)) < (textWidth(tick.text)+textWidth(ticks[i-1].text))/2 {
				t.Fatalf("the ticks %v overlap", ticks)
			}
		}
	}
}

func TestANarrowRangeFarFromZeroIsReadFromAnOffset(t *testing.T) {
	if got := newScale(Axis{Label: "y"}, []float64{1e9 - 2, 1e9 + 3}).label(); got != "y − 1e9" {
		t.Errorf("the label is %q", got)
	}
}

var barPlace = regexp.MustCompile(`<rect class="bar0" x="([^%]+)%" width="([^%]+)%"`)

func TestBarsAreInProportionWhateverTheirSignsAndIntervals(t *testing.T) {
	values := []float64{-0.98, -0.6, 0.3, 0.9}
	bars := &Bars{Shares: true}
	for _, value := range values {
		bars.Rows = append(bars.Rows, Row{Bars: []Bar{{Value: value, Low: value - 50, High: value + 50}}})
	}
	found := barPlace.FindAllStringSubmatch(string(bars.HTML(0, len(values))), -1)
	read := func(row, field int) float64 {
		x, _ := strconv.ParseFloat(found[row][field], 64)
		return x
	}
	zero, unit := read(3, 1), read(3, 2)/values[3]
	if unit < 30 {
		t.Errorf("wide intervals squeeze a bar of 1 into %g%% of the room", unit)
	}
	for i, value := range values {
		if math.Abs(read(i, 1)-zero-unit*min(value, 0)) > 0.2 || math.Abs(read(i, 2)-unit*math.Abs(value)) > 0.2 {
			t.Errorf("the bar of %g is %v, where 0 is at %g and 1 is %g long", value, found[i][1:], zero, unit)
		}
	}
}

func TestOddNumbersAndNamesGiveASoundDrawing(t *testing.T) {
	const name = `</text><script>alert("x")</script>&_a_long_name_with_many_parts`
	for _, values := range [][]float64{
		{0, 0, 0}, {3, 3, 3}, {math.NaN(), math.Inf(1), math.Inf(-1)}, {-1e308, 0, 1e308}, {5e-324, 0, 1e-320}, {1, math.Nextafter(1, 2), 1}, {1e-30, 1, math.NaN()},
	} {
		for _, log := range []bool{false, true} {
			p := &Plot{X: Axis{Label: name, Log: log}, Y: Axis{Label: name, Log: log}, Note: name}
			for kind := Line; kind <= Diagonal; kind++ {
				l := Layer{Kind: kind, Name: name, X: values, Y: values, Low: values, High: values, Left: values, Right: values, Labels: []string{name}}
				if kind == Columns || kind == Outline {
					l.Y = values[1:]
				}
				p.Add(l)
			}
			bars := &Bars{Series: []string{name, name}, Rows: []Row{{name, []Bar{{values[0], values[1], values[2], name, name}}}}}
			pairs := Pairs([]string{name, name}, func(int, int) Cell { return Cell{values[0], name, name} })
			named := &Plot{X: Axis{Names: []string{"<b>", name}}}
			checkDrawing(t, string(p.HTML()+p.Legend()+bars.HTML(0, 1)+bars.Legend()+pairs+named.HTML()))
		}
	}
}

func checkDrawing(t *testing.T, drawing string) {
	t.Helper()
	if strings.Contains(drawing, "NaN") || strings.Contains(drawing, "Inf") {
		t.Fatalf("a coordinate is no number: %s", drawing)
	}
	decoder := xml.NewDecoder(strings.NewReader(strings.NewReplacer("<br>", "", "<wbr>", "").Replace(drawing)))
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return
		}
		if element, is := token.(xml.StartElement); err != nil || is && (element.Name.Local == "script" || element.Name.Local == "b") {
			t.Fatalf("%v at %v in %s", err, token, drawing)
		}
	}
}

func TestALineBreaksInALongNameAndNotInANumber(t *testing.T) {
	want := `outer_<wbr>wall_<wbr>temperature &lt; <span class="whole">1.5e-4</span> <span class="whole">[-1, 2.5]</span> a_b`
	if got := Text("outer_wall_temperature < 1.5e-4 [-1, 2.5] a_b"); string(got) != want {
		t.Errorf("got %s", got)
	}
}
