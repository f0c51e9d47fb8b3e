package plan

import (
	"strconv"

	"alea/internal/law"
)

// Level returns the random sample of one term of a multilevel sum, which is
// independent of those of the other terms.
func Level(seed int, inputs *law.Joint, level int) *Sample {
	return Sampler{Kind: Random, Seed: seed}.sample(inputs, "level"+strconv.Itoa(level+1), 0)
}
