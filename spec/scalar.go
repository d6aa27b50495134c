package spec

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// The forms of a number after its sign. The schema shares them.
const (
	decimalSyntax  = `([0-9]+(_[0-9]+)*(\.([0-9]+(_[0-9]+)*)?)?|\.[0-9]+(_[0-9]+)*)([eE][-+]?[0-9]+)?`
	infinitySyntax = `\.?(inf|Inf|INF)|[iI]nfinity`
)

var numberPattern = regexp.MustCompile(`^[-+]?(` + decimalSyntax + `|` + infinitySyntax + `)$`)

// parseNumber reads a number. NaN stands for one that float64 cannot hold, which no Range admits.
func parseNumber(text string) (float64, bool) {
	if strings.EqualFold(text, ".nan") {
		return math.NaN(), true
	}
	if !numberPattern.MatchString(text) {
		return 0, false
	}
	text = strings.Replace(strings.ToLower(text), ".inf", "inf", 1)
	v, err := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64)
	if err != nil {
		return math.NaN(), true
	}
	return v, true
}

func formatNumber(v float64) string {
	if math.IsInf(v, 0) {
		return strings.TrimPrefix(strings.ToLower(strconv.FormatFloat(v, 'g', -1, 64)), "+")
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// Contains reports whether v lies in the range.
func (r Range) Contains(v float64) bool {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return r == Extended && !math.IsNaN(v)
	}
	switch r {
	case NonNegative:
		return v >= 0
	case Positive:
		return v > 0
	case Fraction:
		return v >= 0 && v <= 1
	}
	return true
}

// String describes the range, to follow "must be".
func (r Range) String() string {
	return [...]string{Real: "finite", Extended: "a number", NonNegative: "at least 0", Positive: "above 0", Fraction: "between 0 and 1"}[r]
}

// demand says what v, which is outside the range, must be.
func (r Range) demand(v float64) string {
	switch {
	case math.IsNaN(v):
		return "a number that float64 can hold"
	case math.IsInf(v, 1):
		return Real.String()
	}
	return r.String()
}

// literal reads a number in a range.
func (r *reader) literal(n *node, what string, allowed Range) (float64, bool) {
	v, ok := parseNumber(n.text)
	switch {
	case !ok:
		r.Errorf(n.pos, "%s must be a number, but found %s%s", what, n, numberAdvice(n.text))
	case !allowed.Contains(v):
		r.Errorf(n.pos, "%s must be %s, but is %s", what, allowed.demand(v), n)
	default:
		return v, true
	}
	return 0, false
}

// numberAdvice knows the decimal comma and the typographic minus.
func numberAdvice(text string) string {
	plain := strings.NewReplacer(",", ".", "\u2212", "-", "\u2013", "-").Replace(text)
	if _, ok := parseNumber(plain); ok {
		return advice(plain, []string{plain})
	}
	return ""
}

// integer reads a whole number in a range.
func (r *reader) integer(n *node, what string, allowed Range) (int, bool) {
	v, ok := parseNumber(n.text)
	switch {
	case !ok || v != math.Trunc(v):
		r.Errorf(n.pos, "%s must be a whole number, but found %s", what, n)
	case !allowed.Contains(v):
		r.Errorf(n.pos, "%s must be %s, but is %s", what, allowed.demand(v), n)
	case math.Abs(v) > maxInteger:
		r.Errorf(n.pos, "%s is %s, and the limit is %d", what, n, maxInteger)
	default:
		return int(v), true
	}
	return 0, false
}

func (r *reader) boolean(n *node, what string) bool {
	switch strings.ToLower(n.text) {
	case "true", "yes", "on":
		return true
	case "false", "no", "off":
	default:
		r.Errorf(n.pos, "%s must be true or false, but found %s", what, n)
	}
	return false
}

// duration reads 60s, 2m or a number of seconds.
func (r *reader) duration(n *node, what string) time.Duration {
	text := strings.ReplaceAll(strings.ToLower(n.text), " ", "")
	if seconds, ok := parseNumber(n.text); ok {
		text = strconv.FormatFloat(seconds, 'f', -1, 64) + "s"
	}
	d, err := time.ParseDuration(text)
	if err != nil || d <= 0 {
		r.Errorf(n.pos, "%s must be a time above 0, as in 60s, 2m or 1h30m, but found %s", what, n)
	}
	return d
}

// choice reads one of some keywords, in any letter case, and returns its index or -1.
func (r *reader) choice(n *node, what string, choices []string) int {
	i := slices.Index(choices, strings.ToLower(n.text))
	switch {
	case i >= 0:
	case n.text == "":
		r.Errorf(n.pos, "%s must be %s, but found %s", what, series(choices, "or"), n)
	default:
		r.Errorf(n.pos, "unknown %s %s%s", what, n, advice(n.text, choices))
	}
	return i
}
