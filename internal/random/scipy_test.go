//go:build full

package random

import (
	"encoding/json"
	"math/bits"
	"os/exec"
	"testing"
)

// Point 2^k - 1 is direction k alone, so these points cover all of the table and
// the recurrence beyond it.
const sciPyPoints = `
import json, scipy.stats.qmc
sequence = scipy.stats.qmc.Sobol(4096, scramble=False, bits=32)
points = {}
for index in [*range(20), *(2**k - 1 for k in range(5, 19))]:
    if index > sequence.num_generated:
        sequence.fast_forward(index - sequence.num_generated)
    points[index] = [int(x * 2**32) for x in sequence.random(1)[0]]
print(json.dumps(points))
`

func TestUnscrambledSobolMatchesSciPy(t *testing.T) {
	output, err := exec.Command("/usr/bin/python3", "-W", "ignore", "-c", sciPyPoints).Output()
	if err != nil {
		t.Fatalf("python3-scipy: %v", err)
	}
	var points map[int][SobolDimensions]uint32
	if err := json.Unmarshal(output, &points); err != nil || len(points) != 34 {
		t.Fatalf("read %d points: %v", len(points), err)
	}
	for _, first := range []int{0, 5} {
		sequence := NewSobol(first, SobolDimensions-first)
		for index, want := range points {
			sequence.seek(index)
			for i, digits := range sequence.point {
				if got := bits.Reverse32(digits); got != want[first+i] {
					t.Fatalf("point %d, dimension %d: got %d, want %d", index, first+i, got, want[first+i])
				}
			}
		}
	}
}
