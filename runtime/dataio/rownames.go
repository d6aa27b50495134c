package dataio

import (
	"regexp"
	"slices"
	"strconv"

	"github.com/proxgen/proxgen/runtime/dataio/internal/number"
)

// rowNamesHeader matches what pandas and readr call a column that came to them without a name.
var rowNamesHeader = regexp.MustCompile(`^(Unnamed: 0(\.\d+)*|\.\.\.1)$`)

// holdsRowNames reports whether the header marks column j as the names of the rows.
func (l *layout) holdsRowNames(j int) bool {
	return l.names != nil && j < l.width-1 && (j == 0 && l.names[j] == "" || rowNamesHeader.MatchString(l.names[j]))
}

// unusedColumns finds the columns that are not data: margins left empty in a
// spreadsheet, remarks beside the table, and the row names that pandas and R write first.
func (l *layout) unusedColumns() []int {
	unused := make([]int, l.width)
	for j := range l.width - 1 {
		unnamed := l.names != nil && l.names[j] == ""
		empty := !slices.ContainsFunc(l.rows, func(row record) bool { return len(row.cell(j)) > 0 })
		switch margin := l.names == nil && len(l.rows) > 1 && (j == 0 || unused[j-1] == vacant); {
		case empty && (unnamed || margin):
			unused[j] = vacant
		case l.holdsRowNames(j):
			unused[j] = dropped
		}
	}
	for j := l.width - 1; j > 0 && l.holdsJottings(j); j-- {
		unused[j] = dropped
	}
	return unused
}

// holdsJottings reports whether column j, to the right of the header's last name, is mostly empty.
func (l *layout) holdsJottings(j int) bool {
	if l.names == nil || slices.ContainsFunc(l.names[j:], func(name string) bool { return name != "" }) {
		return false
	}
	filled := 0
	for _, row := range l.rows {
		filled += min(len(row.cell(j)), 1)
	}
	return 2*filled < len(l.rows)
}

func (t *Table) noteRowNames(r *tableReader) {
	if last := r.width - 1; r.place[last] == dropped && len(r.options.Columns) == 0 && r.holdsJottings(last) {
		t.note("the few cells to the right of the header's last name were left out")
	}
	for j, name := range r.names {
		switch {
		case r.place[j] != dropped || len(r.options.Columns) > 0 || !r.holdsRowNames(j):
		case name == "":
			t.note("column 1 has no name and was left out as row names; --columns 1-last keeps it")
		default:
			t.note("%s was left out as row names; --columns 1-last keeps it", r.title(j))
		}
	}
}

// lacksRowName knows the header that R writes, which is one cell short. Quotes
// show that, or else a first column that can name the rows below.
func (l *layout) lacksRowName(header *record) bool {
	if len(header.cells) != l.width-1 {
		return false
	}
	if header.text[0] == '"' && l.rows[len(l.rows)-1].text[0] == '"' {
		return true
	}
	if slices.ContainsFunc(header.cells, func(cell []byte) bool { return !isName(cell) }) {
		return false
	}
	seen, counts := map[string]bool{}, true
	for _, row := range l.rows {
		if row.line <= header.line {
			continue
		}
		name := row.cell(0)
		_, digits := number.Index(name)
		if _, names := l.census(&row); names > 0 || seen[string(name)] || l.numeric[0] && digits < len(name) {
			return false
		}
		seen[string(name)] = true
		counts = counts && string(name) == strconv.Itoa(len(seen))
	}
	const fewestRows = 3 // fewer are different by chance
	return len(seen) >= fewestRows && (counts || !l.numeric[0] || l.options.namesCellOf(header))
}
