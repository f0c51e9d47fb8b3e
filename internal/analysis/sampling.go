package analysis

import (
	"cmp"
	"fmt"

	"alea/internal/document"
	"alea/internal/plan"
	"alea/internal/random"
)

const (
	defaultSamples = 1024
	// defaultCap is the default of samples under a stopping test.
	defaultCap        = 1 << 20
	minSamples        = 2
	maxSamples        = 1 << 31
	defaultReplicates = 8
	maxReplicates     = 1024
	// firstTest is the least sample on which a stopping test is made. Intervals
	// from fewer rows are too often narrow by chance.
	firstTest = 64
)

// sampling holds the options of a method that draws rows of runs. The sampler's
// Size is the number of rows, or their cap under a stopping test.
type sampling struct {
	plan.Sampler
	stops bool
	// asked is the option samples, which max_runs may have cut down to Size.
	asked int
}

// decodeSampling reads sampler, replicates and samples, for a method whose rows
// cost that many runs. Given runs are served as a random sample.
func decodeSampling(options *document.Node, problem Problem, maxRuns, rowRuns int) sampling {
	return decodeSamplingOr(plan.Sobol, options, problem, maxRuns, rowRuns)
}

// decodeSamplingOr is decodeSampling with another default sampler.
func decodeSamplingOr(kind string, options *document.Node, problem Problem, maxRuns, rowRuns int) sampling {
	if problem.given != nil {
		return givenSampling(plan.Sampler{Kind: plan.Random}, problem, problem.given.sample(options, problem.Inputs, minSamples))
	}
	s := sampling{stops: options.Get("stop").Present(), asked: defaultSamples}
	if s.stops {
		s.asked = defaultCap
	}
	s.asked = options.Get("samples").Int(s.asked, minSamples, maxSamples)
	s.Sampler = plan.Sampler{
		Kind:       options.Get("sampler").OneOf(kind, plan.Samplers...),
		Seed:       problem.Seed,
		Replicates: options.Get("replicates").Int(defaultReplicates, 2, maxReplicates),
		Size:       min(s.asked, maxRuns/rowRuns),
	}
	if s.Size < minSamples {
		options.Get("max_runs").Errorf("max_runs must be at least %d, for %d rows of %d runs; got %d",
			minSamples*rowRuns, minSamples, rowRuns, maxRuns)
	}
	if varying := len(problem.Inputs.Varying()); s.Kind == plan.Sobol && varying > random.SobolDimensions {
		options.Get("sampler").Errorf("Sobol' points have at most %d dimensions, and there are %d inputs; use sampler: lhs or random",
			random.SobolDimensions, varying)
	}
	return s
}

// givenSampling describes rows that were made already, and so cost nothing.
func givenSampling(sampler plan.Sampler, problem Problem, size int) sampling {
	sampler.Seed, sampler.Size, sampler.Replicates = problem.Seed, size, cmp.Or(sampler.Replicates, defaultReplicates)
	return sampling{Sampler: sampler, asked: size}
}

// notes advise on the size of the sample.
func (s sampling) notes() []string {
	even := s.evenSize(s.Size)
	switch {
	case s.stops && s.Kind == plan.LHS:
		return []string{"a Latin hypercube is even only when whole, so one that stops early is little better than random rows; sampler sobol suits stop"}
	case s.stops && s.Kind == plan.Hammersley:
		return []string{"Hammersley points cover the first input only when whole, so they can hardly stop early; sampler halton or sobol suits stop"}
	case s.stops:
	case s.Size < s.asked:
		return cutNote(s.Size, s.asked)
	case s.Kind == plan.Sobol && s.Size > s.Replicates && s.Size != even:
		return []string{fmt.Sprintf("%d samples are used as asked, but Sobol' points are most even at %d or %d, where each of the %d replicates holds a power of two",
			s.Size, even/2, even, s.Replicates)}
	}
	return nil
}

// evenSize is the least size, from that many rows up, that gives every replicate
// the same power of two.
func (s sampling) evenSize(rows int) int {
	size := s.Replicates
	for size < rows {
		size *= 2
	}
	return size
}

// stage returns the first size, from that many rows up, at which the method
// looks at its results. These sizes double, and depend on nothing that was run.
func (s sampling) stage(rows int) int {
	if !s.stops {
		return s.Size
	}
	return min(s.evenSize(max(rows, firstTest)), s.Size)
}

// randomSample is the stream of independent points that all methods share.
func (c common) randomSample() (*plan.Sample, Request) {
	sample := plan.Sampler{Kind: plan.Random, Seed: c.problem.Seed}.A(c.problem.Inputs)
	return sample, requestOf(sample)
}

// cutNote says so if max_runs has cut a sample down to size.
func cutNote(size, asked int) []string {
	if size >= asked {
		return nil
	}
	return []string{fmt.Sprintf("max_runs leaves room for only %d of the %d samples", size, asked)}
}
