package campaign

import (
	"fmt"
	"testing"
)

func TestSlurmSection(t *testing.T) {
	for section, want := range map[string]string{
		`{}`:                         `0s 2 1 []`,
		`{time: 90, cpus: 8}`:        `1h30m0s 8 4 []`,
		`{time: 12:00:00, slots: 3}`: `12h0m0s 6 3 []`,
		`{time: 2d, flags: [--mem 4G, "--comment=a b --exclusive", -q, long]}`: `48h0m0s 2 1 ["--mem" "4G" "--comment=a b" "--exclusive" "-q" "long"]`,
	} {
		c, err := loadText(t, withModel(`{command: sim inputs.json, cpus: 2, outputs: {y: {}}}`)+"slurm: "+section)
		if err != nil {
			t.Fatalf("%s: %v", section, err)
		}
		if got := fmt.Sprintf("%v %d %d %q", c.Slurm.Time, c.Slurm.CPUs, c.Slurm.Slots, c.Slurm.Flags); got != want {
			t.Errorf("%s: got %s, want %s", section, got, want)
		}
	}
}
