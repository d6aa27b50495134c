package ir

import (
	"strconv"
	"unicode"
	"unicode/utf8"
)

// Exported returns name with its first letter in upper case.
func Exported(name string) string { return withFirst(name, unicode.ToUpper) }

// Unexported returns name with its first letter in lower case.
func Unexported(name string) string { return withFirst(name, unicode.ToLower) }

func withFirst(name string, change func(rune) rune) string {
	if name == "" {
		return ""
	}
	first, size := utf8.DecodeRuneInString(name)
	return string(change(first)) + name[size:]
}

// Numbered returns the nth name of a series: v, v2, v3; or l1, l1b, l1c.
func Numbered(base string, n int) string {
	last, _ := utf8.DecodeLastRuneInString(base)
	switch {
	case n == 1:
		return base
	case unicode.IsDigit(last) && n <= 26:
		return base + string(rune('a'+n-1))
	}
	return base + strconv.Itoa(n)
}
