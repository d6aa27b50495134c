package spec

import (
	"fmt"
	"strings"
)

// closest returns the choice that word is most likely a slip for, or "".
func closest(word string, choices []string) string {
	if len(word) > 4*maxNameLength || word == "" {
		return ""
	}
	typed := []rune(strings.ToLower(word))
	best, least := "", len(typed)+1
	for _, choice := range choices {
		meant := []rune(strings.ToLower(choice))
		allowed := min((max(len(typed), len(meant))+1)/3, 3)
		if len(typed) <= 3 && typed[0] != meant[0] && (len(meant) <= 3 || len(typed) == 1) || len(meant) == 1 && typed[0] != meant[0] {
			continue // so short a word with another first letter is another word
		}
		if max(len(typed)-len(meant), len(meant)-len(typed)) > allowed {
			continue
		}
		if d := distance(typed, meant); d <= allowed && d < least {
			best, least = choice, d
		}
	}
	if best != "" || len(typed) < 3 {
		return best
	}
	// A word cut short or drawn out, as tol or parameters, counts if only one choice fits.
	lower := string(typed)
	for _, choice := range choices {
		stem := strings.TrimSuffix(choice, "s")
		if strings.HasPrefix(choice, lower) || len(stem) >= 4 && strings.HasPrefix(lower, stem) {
			if best != "" {
				return ""
			}
			best = choice
		}
	}
	return best
}

// distance counts the insertions, deletions, changes and swaps that turn a into b.
func distance(a, b []rune) int {
	older, last, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, last, row = last, row, older
		row[0] = i + 1
		for j := range b {
			change := 1
			if a[i] == b[j] {
				change = 0
			}
			row[j+1] = min(row[j]+1, last[j+1]+1, last[j]+change)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}

// advice ends a message about an unknown word: with the closest choice, or else with all of them.
func advice(word string, choices []string) string {
	const most = 40
	if meant := closest(word, choices); meant != "" {
		return fmt.Sprintf("; did you mean %q?", meant)
	}
	if len(choices) == 0 || len(choices) > most {
		return ""
	}
	return "; expected " + series(choices, "or")
}

// series joins words as in "a, b or c".
func series(words []string, conjunction string) string {
	last := len(words) - 1
	if last < 1 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:last], ", ") + " " + conjunction + " " + words[last]
}
