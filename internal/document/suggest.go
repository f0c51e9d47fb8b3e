package document

import (
	"fmt"
	"strings"
)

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
	suggestion := fmt.Sprintf("; did you mean %q?", nearest)
	if least > max(1, len(letters)/3) && len(known) > 1 && len(known) <= maxListed {
		suggestion += " (known: " + strings.Join(known, ", ") + ")"
	}
	return suggestion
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
