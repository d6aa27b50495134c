package dataio

import (
	"bytes"
	"math"
	"slices"
	"unicode"
	"unicode/utf8"
)

const (
	// labelColumns is how many of the first columns of text are searched for a word such as Total.
	labelColumns = 4
	// shownRounding is the relative error of a total whose parts were rounded for show.
	shownRounding = 2e-3
	// exactRounding is that of a total without a label, which only its digits betray.
	exactRounding = 1e-6
)

// A summary is a row whose label says that it sums up others.
type summary struct {
	row     int
	label   []byte
	isTotal bool // rather than a mean or the like
}

// spotSummary looks at a cell of the last row.
func (r *tableReader) spotSummary(cell []byte) {
	const longest = 60
	row := len(r.lines) - 1
	if n := len(r.summaries); len(cell) < 3 || len(cell) > longest || n > 0 && r.summaries[n-1].row == row {
		return
	}
	if cell[0]-'+' <= '9'-'+' && cell[len(cell)-1]-'0' <= 9 {
		return // a number or a date, as most such cells are
	}
	var buffer [2 * longest]byte
	lower := buffer[:0]
	for _, c := range string(cell) {
		if !unicode.IsLetter(c) {
			c = ' '
		}
		lower = utf8.AppendRune(lower, unicode.ToLower(c))
	}
	for word := range bytes.FieldsSeq(lower) {
		switch string(word) {
		case "total", "totals", "subtotal", "sum", "sums", "all", "overall", "totale", "totaal", "totalt", "totaux", "somme", "suma", "soma", "summa",
			"summe", "zwischensumme", "gesamt", "gesamtsumme", "gesamtergebnis", "insgesamt", "razem", "итого", "всего", "合计", "总计", "合計":
			r.summaries = append(r.summaries, summary{row, cell, true})
			return
		case "mean", "average", "avg", "median", "min", "max", "minimum", "maximum", "count", "std", "stdev", "sd", "mittelwert", "durchschnitt", "moyenne", "media", "promedio":
			r.summaries = append(r.summaries, summary{row, cell, false})
			return
		}
	}
}

// findTotals marks the rows that sum up others, and reports whether there are any.
// A label is not enough, since a company may be called Total: the numbers must agree.
func (t *Table) findTotals(r *tableReader) bool {
	found := r.labelledTotals()
	last := len(r.lines) - 1
	if len(found) == 0 && last >= 3 && r.names != nil {
		agree, of := r.agreement(last, 0, last, nil, false, exactRounding)
		switch {
		case agree < 2 || 2*agree <= of:
		case len(r.kept)+min(r.target+1, 1) < r.width || slices.Contains(r.levels, true):
			found = []int{last}
		default: // a matrix may have such a row by design
			t.note("line %d holds the sums of the rows above it, and was read as data; if it is a row of totals, delete it", r.lines[last])
			return false
		}
	}
	if n := len(r.summaries); len(found) == 0 && n == 1 && r.summaries[0].row == last && r.summaries[0].isTotal {
		t.note("line %d, %s, was read as data, since its numbers are not the sums of the others; if it is a row of totals, delete it", r.lines[last], quote(r.summaries[0].label))
	}
	if len(found) == 0 {
		return false
	}
	var lines tally
	r.totals = map[int]bool{}
	for _, i := range found {
		r.totals[r.lines[i]] = true
		lines.add(r.lines[i])
	}
	t.note("passed over %s, whose numbers sum up other rows", lines)
	return true
}

// labelledTotals returns the summaries that the numbers bear out: totals of the
// table or of the rows next to them, and a block of statistics at the end.
func (r *tableReader) labelledTotals() (found []int) {
	rows := len(r.lines)
	block := len(r.summaries) // where the summaries at the end begin; a label that is used above is a level
	for block > 0 && r.summaries[block-1].row == rows-1-(len(r.summaries)-block) && rows-r.summaries[block-1].row <= 10 &&
		(r.summaries[block-1].isTotal || !slices.ContainsFunc(r.summaries[:block-1], func(s summary) bool { return bytes.Equal(s.label, r.summaries[block-1].label) })) {
		block--
	}
	totals, skip := []int{}, map[int]bool{}
	for k, s := range r.summaries {
		if s.isTotal || k >= block {
			totals, skip[s.row] = append(totals, s.row), true
		}
	}
	holds := func(i, from, to int, mean bool) bool {
		agree, of := r.agreement(i, from, to, skip, mean, shownRounding)
		return agree > 0 && (2*agree >= of || !mean && from == 0 && to == rows)
	}
	above := len(totals) - (len(r.summaries) - block)
	for k, i := range totals[:above] {
		from, to := 0, rows
		if k > 0 {
			from = totals[k-1]
		}
		if k+1 < len(totals) {
			to = totals[k+1]
		}
		if holds(i, from, i, false) || holds(i, i, to, false) || i == 0 && holds(i, 0, rows, false) {
			found = append(found, i)
		}
	}
	if slices.ContainsFunc(totals[above:], func(i int) bool {
		return holds(i, 0, rows, false) || holds(i, 0, rows, true) || above > 0 && holds(i, totals[above-1], i, false)
	}) {
		found = append(found, totals[above:]...)
	}
	return found
}

// agreement counts the columns in which row i is the sum, or the mean, of a
// range of rows, out of those that could show it.
func (r *tableReader) agreement(i, from, to int, skip map[int]bool, mean bool, tolerance float64) (agree, of int) {
	const mostColumns = 32 // enough to tell, and no second sweep of a wide table
	compare := func(values []float64, stride int) {
		sum, count, nonzeros := 0.0, 0, 0
		for k := from; k < to; k++ {
			if v := values[k*stride]; !math.IsNaN(v) && (len(skip) == 0 || !skip[k]) {
				if sum, count = sum+v, count+1; v != 0 {
					nonzeros++
				}
			}
		}
		if mean {
			sum /= float64(count)
		}
		if stated := values[i*stride]; nonzeros > 1 && !math.IsNaN(stated) {
			if of++; sum != 0 && math.Abs(stated-sum) <= tolerance*math.Abs(sum) {
				agree++
			}
		}
	}
	if len(r.labels.values) == len(r.lines) && len(r.labels.codes) == 0 {
		compare(r.labels.values, 1)
	}
	for k, j := range r.kept {
		if !r.levels[j] && of < mostColumns && (len(skip) > 0 || of < agree+4) {
			compare(r.data[k:], len(r.kept))
		}
	}
	return agree, of
}
