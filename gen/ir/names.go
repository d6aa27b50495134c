package ir

import (
	"slices"
	"strconv"
	"unicode"
	"unicode/utf8"
)

// Exported returns name with its first letter in upper case.
func Exported(name string) string {
	if name == "" {
		return ""
	}
	first, size := utf8.DecodeRuneInString(name)
	return string(unicode.ToUpper(first)) + name[size:]
}

// Unexported returns name with its first word in lower case: mpc for MPC, and tvDenoise for TVDenoise.
func Unexported(name string) string {
	if first, _ := utf8.DecodeRuneInString(name); !unicode.IsUpper(first) {
		return name
	}
	letters := []rune(name)
	for i, r := range letters {
		if !unicode.IsUpper(r) || i > 0 && i+1 < len(letters) && unicode.IsLower(letters[i+1]) {
			break
		}
		letters[i] = unicode.ToLower(r)
	}
	return string(letters)
}

// Ordinal returns the word for the place n, counted from 0, as it continues a name.
func Ordinal(n int) string {
	words := []string{"First", "Second", "Third", "Fourth", "Fifth", "Sixth", "Seventh", "Eighth", "Ninth", "Tenth", "Eleventh", "Twelfth"}
	if n < len(words) {
		return words[n]
	}
	return "No" + strconv.Itoa(n+1)
}

// FirstFree returns the first of some names that is free. If none is, it counts: secondStep, thirdStep.
func FirstFree(free func(string) bool, names ...string) string {
	return FirstFreeFrom(free, map[string]int{}, names...)
}

// FirstFreeFrom is FirstFree for many calls. Once a name's count is high, it goes on
// from where counted says that it was, and does not try each lower one again.
func FirstFreeFrom(free func(string) bool, counted map[string]int, names ...string) string {
	const high = 32
	if i := slices.IndexFunc(names, free); i >= 0 {
		return names[i]
	}
	for n := max(counted[names[0]], 1); ; n++ {
		if name := Unexported(Ordinal(n)) + Exported(names[0]); free(name) {
			if n >= high {
				counted[names[0]] = n
			}
			return name
		}
	}
}
