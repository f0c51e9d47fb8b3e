package document

import (
	"fmt"
	"slices"
	"strings"
)

// DidYouMean ends a message about an unknown word with the one that was meant.
func DidYouMean(meant string) string { return fmt.Sprintf("; did you mean %q?", meant) }

// Suggest ends a message about an unknown word: it names the nearest known
// word, and the others too when that one is not very near.
func Suggest(word string, known []string) string {
	const maxListed, maxWord = 24, 100
	if len(known) == 0 {
		return ""
	}
	letters := []rune(strings.ToLower(word))
	letters = letters[:min(len(letters), maxWord)]
	nearest, least := "", 0
	for i, candidate := range known {
		if d := distance(letters, []rune(strings.ToLower(candidate))); i == 0 || d < least {
			nearest, least = candidate, d
		}
	}
	suggestion := DidYouMean(nearest)
	if least > max(1, len(letters)/3) && len(known) > 1 && len(known) <= maxListed {
		suggestion += " (known: " + strings.Join(known, ", ") + ")"
	}
	return suggestion
}

// SuggestSlip is Suggest where a wrong guess would do harm. It names a known word only
// if that alone is one slip of the finger away, and otherwise lists them all. Another
// first letter or a digit is no slip: rsd and sd2 are not sd.
func SuggestSlip(word string, known []string) string {
	letters := []rune(strings.ToLower(word))
	near := slices.DeleteFunc(slices.Clone(known), func(candidate string) bool {
		meant := []rune(strings.ToLower(candidate))
		if len(letters) < 3 || len(letters) > len(meant)+1 || strings.ContainsAny(word, "0123456789") {
			return !slices.Equal(letters, meant)
		}
		return letters[0] != meant[0] || distance(letters, meant) > 1
	})
	if len(near) == 1 {
		return DidYouMean(near[0])
	}
	return " (known: " + strings.Join(known, ", ") + ")"
}

// distance counts the insertions, deletions, changes and swaps from a to b.
func distance(a, b []rune) int {
	var before, above []int
	for i := range len(a) + 1 {
		row := make([]int, len(b)+1)
		for j := range row {
			switch {
			case i == 0 || j == 0:
				row[j] = i + j
			case a[i-1] == b[j-1]:
				row[j] = above[j-1]
			default:
				row[j] = 1 + min(above[j], row[j-1], above[j-1])
				if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
					row[j] = min(row[j], before[j-2]+1)
				}
			}
		}
		before, above = above, row
	}
	return above[len(b)]
}
