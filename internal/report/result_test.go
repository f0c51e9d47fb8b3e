package report

import (
	"fmt"
	"strings"
	"testing"

	"alea/internal/result"
)

func TestAnalysisTextIsAllThatTheTerminalShows(t *testing.T) {
	output := new(result.Output)
	output.Total.Add("x", result.Value(0.75))
	output.First = output.Total
	for i := range maxInteractions + 1 {
		output.Second.Add(fmt.Sprint("x,", i), result.Value(0.01))
	}
	output.Third.Add("x,1,2", result.Undefined("the inputs are tied"))
	output.Third.Add("x,1,3", result.Undefined("the inputs are tied"))
	a := &result.Analysis{Method: "sobol", Event: "y > 1", Confidence: 0.95, Probability: new(result.Interval(0.2, 0.1239, 0.3451, 0.05))}
	a.Outputs.Add("y", output)
	file := new(result.File)
	file.Analyses.Add("a", a)
	var terminal strings.Builder
	if err := WriteResult(&terminal, file); err != nil {
		t.Fatal(err)
	}
	text := AnalysisText("a", a)
	if !strings.HasSuffix(terminal.String(), "\n\n"+text+"\n") {
		t.Errorf("the terminal shows\n%s\nand the report\n%s", &terminal, text)
	}
	for _, want := range []string{"0.750", "and 1 smaller and 2 undefined,", "95% interval [0.123, 0.346]"} {
		if !strings.Contains(text, want) {
			t.Errorf("there is no %q in\n%s", want, text)
		}
	}
}
