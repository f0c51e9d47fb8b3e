package test

import (
	"math"
	"strings"
	"testing"
)

// The levels are a formula, a script with a file of its own, and the campaign's model.
const levelledCampaign = `
inputs: {x: {dist: uniform, min: 0, max: 1}}
model:
  command: ` + countLaunch + `echo "y = {{x + x^2/2 + x^3/6}}"
  outputs: {y: {}, twice: {formula: 2*y}}
analyses:
  mean:
    method: multilevel
    budget: 400
    pilot: 10
    levels:
      - {cost: 0.01, model: {outputs: {y: {formula: x}}}}
      - {cost: 2, model: {command: sh coarse.sh, templates: [coarse.sh]}}
      - {cost: 10}
`

func TestLevelsHaveModelsOfTheirOwn(t *testing.T) {
	t.Parallel()
	prepare := func() *study {
		s := newStudy(t, levelledCampaign)
		s.write("coarse.sh", countLaunch+`echo "y = {{x + x^2/2}}"`)
		return s
	}
	s := prepare()
	want := s.run("--workers", "1")
	outputs := want.Analyses[0].Value.Outputs
	for l, mean := range []float64{1.0 / 2, 1.0 / 6, 1.0 / 24} {
		for i, factor := range []float64{1, 2} {
			if got := outputs[i].Value.Corrections[l].Mean; !(math.Abs(got.Value-factor*mean) < 4*got.Stderr) {
				t.Errorf("level %d adds %+v to %s, want %v", l+1, got, outputs[i].Name, factor*mean)
			}
		}
	}
	if status := s.status(); status.State != want.State || status.Runs.Total != want.Runs.Total {
		t.Errorf("status gives %s with %d runs", status.State, status.Runs.Total)
	}
	coarse := s.launches()[0]
	for _, name := range s.launches() {
		if strings.Contains(name, "level2.model-") {
			coarse = name
		}
	}
	if rerun := s.start("coordinator", "rerun", "c.campaign", coarse).exits(0); !strings.Contains(rerun.stdout.String(), "twice") {
		t.Errorf("rerun shows %s", rerun.stdout.String())
	}

	remote := prepare()
	first := remote.startRun("--workers", "0")
	worker := remote.startWorker(3)
	remote.awaitLaunches(20)
	first.kill()
	sameBytes(t, remote.run("--workers", "0"), want)
	worker.exits(0)
	if repeats := remote.repeats(); repeats > 0 {
		t.Errorf("%d runs were repeated", repeats)
	}

	// An edit of one level's model costs only that level's runs.
	before := len(remote.launches())
	remote.write("coarse.sh", "# edited\n"+remote.read("coarse.sh"))
	sameBytes(t, remote.run(), want)
	for _, name := range remote.launches()[before:] {
		if !strings.Contains(name, ".model-") {
			t.Fatalf("%s was run again", name)
		}
	}
	if len(remote.launches()) == before {
		t.Error("the edited model was not run")
	}
}
