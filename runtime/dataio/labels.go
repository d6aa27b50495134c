package dataio

import (
	"bytes"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/proxgen/proxgen/runtime/dataio/internal/number"
)

// A labeler collects a column of labels, which are all numbers or all text.
type labeler struct {
	values []float64
	known  []string       // Options.Classes
	codes  map[string]int // text labels, numbered as known or as they came

	// The first label of each kind, should both turn up.
	firstNumber, firstText placedCell
	numbers                int
}

type placedCell struct {
	text         []byte
	line, column int
}

func newLabeler(rows int, known []string) *labeler {
	l := &labeler{values: make([]float64, 0, rows), known: known, codes: map[string]int{}}
	for k, class := range known {
		l.codes[class] = k
	}
	return l
}

func (l *labeler) add(cell []byte, mark byte, line, column int) error {
	if code, ok := l.codes[string(cell)]; ok {
		l.values = append(l.values, float64(code))
		return nil
	}
	if isMissing(cell) {
		l.values = append(l.values, math.NaN())
		return nil
	}
	v, _, isNumber := number.Parse(cell, mark)
	switch {
	case math.IsInf(v, 0):
		return errorAt(line, column, "the label %s is not finite; correct it or delete the row", quote(cell))
	case len(l.known) > 0:
		return errorAt(line, column, "the label %s is none of the known classes %s", quote(cell), listNames(l.known))
	case isNumber:
		if l.numbers++; l.numbers == 1 {
			l.firstNumber = placedCell{cell, line, column}
		}
	case isAmount(cell) || overflows(cell):
		return errorAt(line, column, "%s", whyNotNumber(cell, mark))
	default:
		if len(l.codes) == 0 {
			l.firstText = placedCell{cell, line, column}
		}
		v = float64(len(l.codes))
		l.codes[string(cell)] = len(l.codes)
	}
	l.values = append(l.values, v)
	return nil
}

// finish sets t's labels, numbering text labels in sorted order.
func (l *labeler) finish(t *Table) error {
	t.Labels = l.values
	if len(l.known) > 0 || len(l.codes) == 0 {
		t.Classes = slices.Clone(l.known)
		return nil
	}
	if l.numbers > 0 {
		odd, usual := l.firstText, l.firstNumber
		if 2*l.numbers < len(l.values) {
			odd, usual = usual, odd
		}
		return errorAt(odd.line, odd.column, "the label %s is not like %s on line %d; labels must be all numbers or all text",
			quote(odd.text), quote(usual.text), usual.line)
	}
	t.Classes = slices.Sorted(maps.Keys(l.codes))
	if len(t.Classes) > 20 && 2*len(t.Classes) > len(t.Labels) {
		t.note("the labels are text, such as %s, and make %d classes in %d rows", quote(l.firstText.text), len(t.Classes), len(t.Labels))
	}
	rank := make([]float64, len(t.Classes))
	folded, noted := map[string]string{}, false
	for k, class := range t.Classes {
		rank[l.codes[class]] = float64(k)
		if twin, ok := folded[strings.ToLower(class)]; ok && !noted {
			t.note("the labels %s and %s differ only in case, and are two classes", quote(twin), quote(class))
			noted = true
		}
		folded[strings.ToLower(class)] = class
	}
	for i, code := range t.Labels {
		if !math.IsNaN(code) {
			t.Labels[i] = rank[int(code)]
		}
	}
	return nil
}

// isMissing knows the usual ways to write that there is no value.
func isMissing(cell []byte) bool {
	if len(cell) > 12 {
		return false
	}
	switch string(bytes.ToLower(cell)) {
	case "", "na", "n/a", "nan", "-nan", "null", "?", ".", "<na>", `\n`:
		return true
	}
	return cell[0] == '#' && isSheetError(cell)
}

// isMissingNumber also knows Python's None, which among text may be a level.
func isMissingNumber(cell []byte) bool { return isMissing(cell) || string(cell) == "None" }

// isAmount reports whether a cell is a number, perhaps within the signs that a
// spreadsheet's number formats put around one.
func isAmount(cell []byte) bool {
	return number.Is(cell) || number.Is(bytes.Trim(cell, "-%$€£¥() \u00a0"))
}

// whyNotNumber gives the cause and remedy for a cell that Parse refused.
func whyNotNumber(cell []byte, mark byte) string {
	switch {
	case len(cell) == 0:
		return "the value is missing"
	case isMissingNumber(cell):
		return quote(cell) + " is a missing value"
	case number.Is(cell):
		return quote(cell) + " is not a number with the decimal mark '" + string(mark) + "'; use one mark throughout, and state it with --decimal"
	case overflows(cell):
		return quote(cell) + " is too large for a 64-bit number"
	case isAmount(cell):
		return quote(cell) + " is not a plain number; write it without a unit or brackets and with any minus first (in a spreadsheet, the format General)"
	}
	return quote(cell) + " is not a number"
}

func overflows(cell []byte) bool {
	mantissa, exponent, found := bytes.Cut(bytes.ToLower(cell), []byte("e"))
	power, n := number.Index(bytes.TrimPrefix(exponent, []byte("+")))
	return found && n > 0 && power > 200 && number.Is(mantissa)
}

// listNames shows the first few of a list in a message.
func listNames(names []string) string {
	var shown []string
	for _, name := range names[:min(len(names), 12)] {
		shown = append(shown, quote(name))
	}
	if len(shown) < len(names) {
		shown = append(shown, "...")
	}
	return strings.Join(shown, ", ")
}
