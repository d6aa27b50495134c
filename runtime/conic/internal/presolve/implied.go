package presolve

import (
	"math"
	"slices"
)

// substituteFree removes each variable whose bounds its rows imply, by one of its equations, where that adds
// next to no entries. It reports whether there was one.
func (w *work) substituteFree() (found bool) {
	for j := range int32(len(w.columns)) {
		if c := &w.columns[j]; c.removed || c.length < 2 || c.curved != 0 || w.budget < 0 {
			continue
		}
		if e := w.sparsestEquation(j); e != none && w.impliedFree(j) {
			i := w.row[e]
			w.substitute(i, term{j, w.val[e]}, slices.DeleteFunc(w.copyRow(i), func(t term) bool { return t.at == j }))
			found = true
		}
	}
	return found
}

// sparsestEquation returns the entry of column j in the shortest equation that may give its value, or none.
func (w *work) sparsestEquation(j int32) (entry int32) {
	const longestRow, mostFill, leastShare = 30, 2, 1e-3 // the last is of the row's largest coefficient
	// The other rows gain the product of the lengths less 1 at most, and their sum less 1 goes.
	others := w.columns[j].length - 1
	longest := int32(longestRow)
	if others > 1 {
		longest = min(longest, (2*others+mostFill)/(others-1))
	}
	if entry = none; longest < 3 {
		return none
	}
	for e := range w.inColumn(j) {
		i := w.row[e]
		if w.inCone(i) {
			return none
		}
		if r := &w.rows[i]; r.lower == r.upper && r.length <= longest && r.length > 1 && math.Abs(w.val[e]) >= leastShare*w.activity(i).largest {
			entry, longest = e, r.length-1
		}
	}
	return entry
}

// impliedFree reports whether the rows of a variable keep it within its bounds.
func (w *work) impliedFree(j int32) bool {
	c := &w.columns[j]
	below, above := !finite(c.lower), !finite(c.upper)
	for e := range w.inColumn(j) {
		if below && above {
			break
		}
		r, a := &w.rows[w.row[e]], w.activity(w.row[e])
		others := a.without(c.times(w.val[e]))
		implied := interval{r.lower - others.upper, r.upper - others.lower}.over(w.val[e])
		below, above = below || implied.lower >= c.lower, above || implied.upper <= c.upper
	}
	return below && above
}
