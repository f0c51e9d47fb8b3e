package page

import (
	"crypto/sha256"
	"encoding/base64"
	"html"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"alea/internal/analysis"
	"alea/internal/campaign"
	"alea/internal/evaluate"
	"alea/internal/report"
	"alea/internal/result"
	"alea/internal/run"
)

const (
	hostile = "<script>alert(1)</script>\x1b[31m"
	spelled = `<script>alert(1)</script>\x1b[31m`
	study   = `
inputs:
  x: {dist: normal, mean: 0, sd: 1}
  grade: {dist: choice, values: [mild, "<script>alert(1)</script>"]}
model:
  command: "echo '<script>alert(1)</script>' {{x}} {{grade}}"
  env: {LICENCE: open-sesame}
  outputs: {y: {}}
analyses:
  a: {method: sobol}
`
)

func reportOf(t *testing.T, found *result.Analysis) *Report {
	t.Helper()
	c, err := campaign.Recall(campaign.Source{Path: "study.yaml", Text: []byte(study)}, "")
	if err != nil {
		t.Fatal(err)
	}
	status := &report.Status{Name: "study", State: found.State}
	status.Analyses.Add("a", found)
	return &Report{Status: status, Campaign: c}
}

func written(t *testing.T, r *Report) string {
	t.Helper()
	var text strings.Builder
	if err := Write(&text, r); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

var tag = regexp.MustCompile(`<[^>]*>`)

func shown(page string) string { return html.UnescapeString(tag.ReplaceAllString(page, "")) }

func named(names []string, values ...result.Estimate) (all estimates) {
	for i, value := range values {
		all.Add(names[i], value)
	}
	return all
}

func about(value, reach float64) result.Estimate {
	return result.Interval(value, value-reach, value+reach, reach/2)
}

func TestUsersTextStaysText(t *testing.T) {
	names := []string{hostile, "b", "c"}
	values := named(names, about(0.5, 0.1), about(0.3, 0.1), about(0.2, 0.1))
	output := &result.Output{Indices: result.Indices{First: values, Total: values, Second: named([]string{hostile + ",b"}, about(0.1, 0.01))}}
	output.MuStar, output.Sigma = values, values
	found := &result.Analysis{Method: "sobol", State: result.Inconclusive, Reason: hostile, Warnings: []string{hostile}, Data: hostile, Event: hostile, Importance: values}
	found.Statement, found.Conditions = hostile, []string{hostile}
	found.Outputs.Add(hostile, output)
	r := reportOf(t, found)
	r.Status.Name, r.Status.Analyses[0].Name, r.Status.Runs.Total, r.Status.Runs.Failed = hostile, hostile, 3, 1
	r.Status.Failures = []evaluate.Cause{{Count: 1, Run: "random.A:0", Failure: run.Failure{Reason: hostile, Output: "last words: " + hostile}}}
	r.Failed, r.Succeeded = [][]float64{{0, 1}}, [][]float64{{1, 0}, {-1, 0}}

	fit := &result.Fit{Table: hostile, Paste: hostile, Columns: []result.FitColumn{{
		Name: hostile, Values: 1, Warnings: []string{hostile}, Laws: []result.FitLaw{{Family: "normal"}},
		Plot: result.FitPlot{Edges: []float64{0, 1}, Counts: []int{1}},
	}}}
	var fitPage strings.Builder
	if err := WriteFit(&fitPage, fit, "1"); err != nil {
		t.Fatal(err)
	}
	page := written(t, r)
	for _, text := range []string{page, fitPage.String()} {
		if strings.Contains(text, "<script") || strings.Contains(text, "\x1b") || !strings.Contains(shown(text), spelled) {
			t.Errorf("markup or an escape got through, or the text is lost: %s", text)
		}
	}
	if !strings.Contains(shown(page), "last words: "+spelled) || strings.Contains(page, "open-sesame") {
		t.Errorf("the page lacks the simulator's output, or shows a value of env: %s", shown(page))
	}
}

func TestThePolicyAllowsJustTheGivenScript(t *testing.T) {
	r := reportOf(t, &result.Analysis{State: result.Running})
	if page := written(t, r); strings.Contains(page, "script-src") || !strings.Contains(html.UnescapeString(page), "default-src 'none'") {
		t.Errorf("a page with no script has %s", page[:500])
	}
	r.Extra, r.Script = "<p id=extra></p>", "if (1 < 2) {} // kept"
	page, digest := written(t, r), sha256.Sum256([]byte(r.Script))
	if !regexp.MustCompile(`(?s)<main>.*<p id=extra></p>.*</main>\s*<script>if \(1 < 2\) {} // kept</script>`).MatchString(page) ||
		!strings.Contains(html.UnescapeString(page), "sha256-"+base64.StdEncoding.EncodeToString(digest[:])) {
		t.Errorf("got %s", page)
	}
}

func TestConclusions(t *testing.T) {
	names := []string{"a", "b", "c"}
	indices := func(state result.State, total ...result.Estimate) *result.Analysis {
		found := &result.Analysis{State: state}
		found.Outputs.Add("y", &result.Output{Indices: result.Indices{First: named(names, total...), Total: named(names, total...)}})
		return found
	}
	onSurrogate := indices(result.Finished, about(1, 0.1))
	onSurrogate.Surrogate = &result.Surrogate{Analysis: "fit"}
	for _, c := range []struct {
		found       *result.Analysis
		badge, want string
	}{
		{
			indices(result.Finished, about(0.3, 0.05), about(0.7, 0.1), about(0.002, 0.001)), "",
			"The variance of y comes most from b (70%), then a (30%), each with its interactions. The whole interval of the share is below 1% for c.",
		},
		{
			indices(result.Running, about(0.45, 0.1), about(0.55, 0.1), about(0.002, 0.02)), "provisional",
			"The variance of y comes most from b (55%), then a (45%), each with its interactions. The intervals of the first two overlap, so their order is not settled.",
		},
		{indices(result.Finished, result.Undefined("it is constant")), "", "The inputs cannot be ranked for y: it is constant."},
		{onSurrogate, "", "The variance of y comes most from a (100%), each with its interactions. This rests on the surrogate fit, and not on the model itself."},
		{&result.Analysis{State: result.Inconclusive, Reason: "too few runs"}, "inconclusive", "There is no conclusion: too few runs."},
		{&result.Analysis{State: result.Running, Runs: 1}, "unfinished", "There is no estimate yet, after 1 run."},
		{&result.Analysis{State: result.Finished, Method: "unheard-of", Runs: 7}, "", "It finished with 7 runs; its section has the figures."},
	} {
		r := reportOf(t, c.found)
		s := newSection(0, r.Status.Analyses[0], r)
		if got := strings.Join(s.Conclusions, " "); got != c.want || s.Badge != c.badge {
			t.Errorf("got  %s: %s\nwant %s: %s", s.Badge, got, c.badge, c.want)
		}
		if signable := strings.Contains(written(t, r), `class="signatures"`); signable == (c.found.State == result.Running) {
			t.Errorf("in the state %s, a place to sign: %v", c.found.State, signable)
		}
	}
}

// An exponential output passes y with the probability exp(-y), on either side of a threshold.
func TestTheExceedanceCurveFollowsTheLaw(t *testing.T) {
	const size, threshold = 2000, 9.0
	for _, sign := range []float64{1, -1} {
		event := &analysis.EventExhibit{Output: "y", Threshold: sign * threshold, Above: sign > 0}
		var plain []float64
		for i := range size {
			plain = append(plain, -sign*math.Log((float64(i)+0.5)/size))
			beyond := 12 * (float64(i) + 0.5) / size // evenly spread, so that only the weights give the law
			event.Values, event.Weights = append(event.Values, sign*(threshold+beyond)), append(event.Weights, math.Exp(-beyond))
		}
		for _, y := range []float64{3, 6, threshold} {
			event.Levels = append(event.Levels, result.Level{Threshold: sign * y, Fraction: math.Exp(-3)})
		}
		s := &section{found: &result.Analysis{Probability: new(result.Value(math.Exp(-threshold)))}, exhibit: &analysis.Exhibit{Event: event}}
		s.exhibit.Outputs.Add("y", plain)
		curve := s.exceedanceCurve()
		for i, y := range curve.X {
			if math.Abs(math.Log(curve.Y[i])+sign*y) > 0.01 {
				t.Fatalf("the curve has %g at %g", curve.Y[i], y)
			}
		}
		if reach := slices.Max(curve.X) - slices.Min(curve.X); reach < threshold+4 {
			t.Errorf("the curve spans only %g", reach)
		}
	}
}
