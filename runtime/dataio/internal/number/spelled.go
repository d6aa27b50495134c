package number

import (
	"bytes"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Parse reads all of s as a number with the given decimal mark. Beyond Scan it
// takes inf, true and false, a typographic minus, full-width digits, Fortran's
// exponent letter D, and thousands in groups of three, which it reports. NaN is not a number.
func Parse(s []byte, mark byte) (v float64, grouped, ok bool) {
	if v, n := Scan(s, mark); n == len(s) {
		return v, false, n > 0
	}
	if len(s) > 400 {
		return 0, false, false
	}
	text := strings.Map(plainRune, string(s))
	switch text {
	case "inf", "+inf", "infinity", "+infinity":
		return math.Inf(1), false, true
	case "-inf", "-infinity":
		return math.Inf(-1), false, true
	case "true":
		return 1, false, true
	case "false":
		return 0, false, true
	}
	text = strings.Replace(strings.Replace(text, "d+", "e+", 1), "d-", "e-", 1)
	plain, grouped := ungroup([]byte(text), mark)
	v, n := Scan(plain, mark)
	return v, grouped, n > 0 && n == len(plain)
}

func plainRune(r rune) rune {
	switch {
	case r == '\u2212':
		return '-'
	case r >= '！' && r <= '～':
		r += '!' - '！'
	}
	return unicode.ToLower(r)
}

// ungroup removes the separators from a number such as -1,234,567.8.
func ungroup(s []byte, mark byte) (plain []byte, grouped bool) {
	start := 0
	if len(s) > 0 && (s[0] == '-' || s[0] == '+') {
		start = 1
	}
	_, lead := Index(s[start:])
	if lead == 0 || lead > 3 || s[start] == '0' {
		return s, false
	}
	plain, rest := bytes.Clone(s[:start+lead]), s[start+lead:]
	separator, size := utf8.DecodeRune(rest)
	if separator == rune(mark) || !strings.ContainsRune(".,' \u00a0\u202f\u2009\u2019", separator) {
		return s, false
	}
	for bytes.HasPrefix(rest, []byte(string(separator))) {
		if _, n := Index(rest[size:]); n != 3 {
			return s, false
		}
		plain, rest = append(plain, rest[size:size+3]...), rest[size+3:]
	}
	if bytes.IndexByte(rest, 'e') >= 0 {
		return s, false
	}
	return append(plain, rest...), true
}

// Is reports whether s is a number under either decimal mark.
func Is(s []byte) bool {
	if _, _, ok := Parse(s, '.'); ok {
		return true
	}
	_, _, ok := Parse(s, ',')
	return ok
}

// Mark returns the decimal mark that s proves, or 0. If it proves none,
// ambiguous tells whether the mark changes its value, as it does for 1,234.
func Mark(s []byte) (mark byte, ambiguous bool) {
	if !bytes.ContainsAny(s, ".,") {
		return 0, false
	}
	_, _, point := Parse(s, '.')
	_, _, comma := Parse(s, ',')
	switch {
	case point == comma:
		return 0, point
	case point:
		return '.', false
	}
	return ',', false
}
