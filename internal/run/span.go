package run

import (
	"slices"
	"sort"
)

// Span is the indices from First up to, and not including, End.
type Span struct{ First, End int }

// Len is the number of indices.
func (s Span) Len() int { return s.End - s.First }

// Spans is a set of indices, as sorted spans that do not touch. It stays small
// because runs finish nearly in order.
type Spans []Span

// from returns the position of the first span that ends after index.
func (s Spans) from(index int) int {
	return sort.Search(len(s), func(i int) bool { return s[i].End > index })
}

// Add puts span in the set.
func (s *Spans) Add(span Span) {
	if span.Len() <= 0 {
		return
	}
	first := s.from(span.First - 1)
	end := first
	for ; end < len(*s) && (*s)[end].First <= span.End; end++ {
		span = Span{min(span.First, (*s)[end].First), max(span.End, (*s)[end].End)}
	}
	*s = slices.Replace(*s, first, end, span)
}

// Gaps returns the parts of span that are not in the set.
func (s Spans) Gaps(span Span) Spans {
	var gaps Spans
	for _, held := range s[s.from(span.First):] {
		if held.First >= span.End {
			break
		}
		if held.First > span.First {
			gaps = append(gaps, Span{span.First, held.First})
		}
		span.First = held.End
	}
	if span.Len() > 0 {
		gaps = append(gaps, span)
	}
	return gaps
}

// Reach returns the first index, from index on, that is not in the set.
func (s Spans) Reach(index int) int {
	if i := s.from(index); i < len(s) && s[i].First <= index {
		return s[i].End
	}
	return index
}

// Len is the number of indices in the set.
func (s Spans) Len() int {
	count := 0
	for _, span := range s {
		count += span.Len()
	}
	return count
}
