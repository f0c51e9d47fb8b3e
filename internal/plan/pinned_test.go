package plan

import (
	"fmt"
	"testing"

	"alea/internal/law"
	"alea/internal/run"
)

// Stored campaigns resume only if these names and points never change.
func TestStreamsOfMomentsAndIndicesArePinned(t *testing.T) {
	uniform := law.Input{Law: law.Uniform{Max: 1}}
	inputs, independent := law.Independent(uniform, uniform, uniform), Sampler{Kind: Random, Seed: 1}
	var samples []*Sample
	for _, kind := range []string{Halton, Faure, Hammersley} {
		sampler := Sampler{Kind: kind, Seed: 1, Replicates: 8, Size: 1000}
		if parsed, ok := ParseSampler(sampler.Name()); !ok || parsed.Kind != kind {
			t.Errorf("%s is read back as %+v", sampler.Name(), parsed)
		}
		samples = append(samples, sampler.A(inputs), sampler.B(inputs))
	}
	samples = append(samples, independent.Antithetic(inputs), independent.Stratified(inputs, Strata{[]int{1}, 2, []int{0, 1, 1}}),
		independent.Biased(inputs, map[int]law.Input{2: {Law: law.Triangular{Mode: 1, Max: 1}, Description: "rising"}}),
		NewCurves(512, 4).Sample(1, inputs), NewRepeatedHypercubes(1, 8, 32).Sample(inputs))
	got, point := "\n", run.NewMatrix(1, 3)
	for _, sample := range samples {
		sample.Fill(777, point)
		got += fmt.Sprintf("%s %.12f\n", sample.Stream, point.Values)
	}
	if got != pinnedStreams {
		t.Errorf("got%s", got)
	}
}

const pinnedStreams = `
halton8.A [0.061564475704 0.908014551207 0.296096945302]
halton8.B [0.959374054500 0.030251571163 0.273347144024]
faure8.A [0.661000505168 0.944019174056 0.918136422326]
faure8.B [0.835714372207 0.501390647356 0.705701452743]
hammersley8x1000.A [0.344233262459 0.888110049239 0.842992864129]
hammersley8x1000.B [0.260600650267 0.791951553373 0.614750445676]
random.mirror [0.748969114899 0.230931004598 0.069288573447]
random.strataf9465b34cc08 [0.630760690366 0.121743183029 0.278795388812]
random.biasede73fb06c8648 [0.320442639813 0.701617634310 0.711337737114]
fast62x511 [0.597928229272 0.747121538533 0.770626429313]
mckay8x32 [0.554723255180 0.329555423760 0.558103128914]
`
