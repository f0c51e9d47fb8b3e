package test

import (
	"compress/gzip"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"alea/internal/checkpoint"
	"alea/internal/result"
)

// Each folder under testdata/stores has a half-finished store as a release wrote
// it, its campaign of every method that makes runs, and the names of its finished
// runs. None is ever made anew.
func TestStoresOfEveryFormatResume(t *testing.T) {
	t.Parallel()
	for format := 1; format <= checkpoint.Format; format++ {
		s, kept := newStudy(t, ""), fmt.Sprint("testdata/stores/format-", format)
		must(t, os.Remove(s.path("c.yaml")))
		must(t, os.CopyFS(s.dir, os.DirFS(kept)))
		must(t, os.Mkdir(s.path("c.campaign"), 0o700))
		packed, err := gzip.NewReader(strings.NewReader(s.read("campaign.db.gz")))
		must(t, err)
		store, err := io.ReadAll(packed)
		must(t, err)
		s.write("c.campaign/campaign.db", string(store))

		finished := strings.Fields(s.read("finished"))
		if status := s.status(); status.Runs.Total != len(finished) {
			t.Errorf("format %d: status finds %d of the %d runs", format, status.Runs.Total, len(finished))
		}
		found := s.run()
		if found.Runs.New == 0 || found.Runs.Total != len(finished)+found.Runs.New {
			t.Errorf("format %d: %+v, after %d finished runs", format, found.Runs, len(finished))
		}
		for _, name := range s.launches() {
			if slices.Contains(finished, name) {
				t.Fatalf("format %d: %s was run again", format, name)
			}
		}
		// A stream under another name would have its points run again, and swell the total.
		if needed := fmt.Sprintf("it takes %d runs in all", found.Runs.Total); !strings.Contains(s.read("c.yaml"), needed) {
			t.Errorf("format %d: the campaign file does not say that %s", format, needed)
		}
		analysis := func(i int) *result.Analysis { return found.Analyses[i].Value }
		for want, got := range map[float64]result.Estimate{
			0.36: analysis(0).Outputs[0].Value.Total[0].Value, 0.64: analysis(0).Outputs[0].Value.Total[1].Value,
			4: *analysis(1).Outputs[0].Value.Mean, 0.5: *analysis(2).Probability, 0.02275: *analysis(3).Probability,
			0.15866: *analysis(4).Probability, 0.0013499: *analysis(5).Probability,
		} {
			if !(math.Abs(got.Value-want) < 4*got.Stderr) {
				t.Errorf("format %d: got %+v, want %v", format, got, want)
			}
		}
	}
}
