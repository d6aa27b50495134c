package dataset

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/proxgen/proxgen/internal/order"
	"github.com/proxgen/proxgen/spec"
)

// Missing says what is done about gaps. By default a gap is an error.
type Missing string

// The remedies.
const (
	Drop Missing = "drop" // leave the row out
	Mean Missing = "mean" // fill in the column's mean
)

// A cell is a place in an item, whose later axes count as its columns.
type cell struct{ row, column int }

func (it *Item) width() int {
	if it.Sparse != nil {
		return it.Sparse.Cols
	}
	return len(it.Array.Data) / it.Array.Shape[0]
}

// eachValue visits the stored values, row by row.
func (it *Item) eachValue(visit func(at cell, value *float64)) {
	if a := it.Sparse; a != nil {
		for i := range a.Rows {
			for k := a.RowStart[i]; k < a.RowStart[i+1]; k++ {
				visit(cell{i, int(a.Col[k])}, &a.Val[k])
			}
		}
		return
	}
	width := it.width()
	for i := range it.Array.Shape[0] {
		for j := range width {
			visit(cell{i, j}, &it.Array.Data[i*width+j])
		}
	}
}

// at returns a stored value.
func (it *Item) at(c cell) *float64 {
	if it.Sparse == nil {
		return &it.Array.Data[c.row*it.width()+c.column]
	}
	cols, values := it.Sparse.Row(c.row)
	k, _ := slices.BinarySearch(cols, int32(c.column))
	return &values[k]
}

func (it *Item) gaps() (cells []cell) {
	it.eachValue(func(at cell, v *float64) {
		if math.IsNaN(*v) {
			cells = append(cells, at)
		}
	})
	return cells
}

// columnName names column j of the file's table in a message.
func (it *Item) columnName(j int) string {
	switch {
	case len(it.Columns) == it.width() && it.Columns[j] != "":
		return fmt.Sprintf("%q", it.Columns[j])
	case it.width() == 1:
		return it.File
	}
	return fmt.Sprint("column ", j+1)
}

// counts lists how often something was found in each column, in the order of finding.
type counts struct {
	names []string
	of    map[string]int
}

func (c *counts) add(name string) { c.addMany(name, 1) }

func (c *counts) addMany(name string, n int) {
	if n == 0 {
		return
	}
	if c.of == nil {
		c.of = map[string]int{}
	}
	if c.of[name] += n; c.of[name] == n {
		c.names = append(c.names, name)
	}
}

func (c *counts) String() string {
	order.By(c.names, func(a, b string) int { return c.of[b] - c.of[a] })
	var parts []string
	for _, name := range c.names {
		parts = append(parts, fmt.Sprintf("%d in %s", c.of[name], name))
	}
	return someOf(parts)
}

func someOf(parts []string) string {
	const most = 8
	if len(parts) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(parts[:most], ", "), len(parts)-most)
	}
	return strings.Join(parts, ", ")
}

// dropGaps leaves out the rows with a gap that is not to be filled, in all data whose first size is the same.
func (r *reader) dropGaps() error {
	arrays := slices.DeleteFunc(slices.Clone(r.spec.Data), func(d *spec.Data) bool { return !isArray(d) || r.items[d] == nil })
	for len(arrays) > 0 {
		var alike []*spec.Data
		rows := arrays[0].Shape[0]
		arrays = slices.DeleteFunc(arrays, func(d *spec.Data) bool {
			if d.Shape[0].Equal(rows) {
				alike = append(alike, d)
			}
			return d.Shape[0].Equal(rows)
		})
		if err := r.dropGapsOf(alike); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) dropGapsOf(alike []*spec.Data) error {
	first, loss := r.items[alike[0]], LossTerm(r.spec)
	rows, spoiled := first.Shape()[0], map[int]bool{}
	var found counts
	for _, d := range alike {
		it := r.items[d]
		// A made-up target or weight would be fitted as if it were known.
		essential := it.essential || it.Classes != nil || loss != nil && d != loss.Operator[0].Matrix && Uses(loss, d)
		if it.Missing == Drop || it.Missing == Mean && essential {
			for _, gap := range it.gaps() {
				spoiled[gap.row] = true
				found.add(it.columnName(gap.column))
			}
		}
	}
	if len(spoiled) == 0 {
		return nil
	}
	for _, d := range alike {
		if it := r.items[d]; it.Shape()[0] != rows {
			return fmt.Errorf("data %s from %s has %d rows, but %s from %s has %d", d.Name, it.File, it.Shape()[0], alike[0].Name, first.File, rows)
		}
	}
	switch size := alike[0].Shape[0]; {
	case len(spoiled) == rows:
		return fmt.Errorf("%s: every row has a gap (%s); leave the emptiest columns out with --drop", first.File, &found)
	case slices.ContainsFunc(r.spec.Variable.Shape, size.Equal) && slices.ContainsFunc(r.spec.Data, func(d *spec.Data) bool { return !isArray(d) }):
		return fmt.Errorf("%s has gaps (%s), and to leave rows out would shift what the groups or edges refer to; use --missing mean", first.File, &found)
	}
	var kept []int
	for i := range rows {
		if !spoiled[i] {
			kept = append(kept, i)
		}
	}
	for _, d := range alike {
		r.items[d] = r.items[d].Rows(kept)
		r.items[d].forgetUnused()
	}
	r.notef("%s: left out %d of %d rows for their gaps: %s", first.File, len(spoiled), rows, &found)
	return nil
}

// forgetUnused removes the levels and classes that no row has any more.
func (it *Item) forgetUnused() {
	prune := func(j int, names []string) (used []string) {
		place := make([]int, len(names))
		it.eachCode(j, func(code *float64) { place[int(*code)] = 1 })
		for k, name := range names {
			if place[k] == 1 {
				place[k], used = len(used), append(used, name)
			}
		}
		it.eachCode(j, func(code *float64) { *code = float64(place[int(*code)]) })
		return append([]string{}, used...)
	}
	if it.Classes != nil && it.Sparse == nil {
		it.Classes = prune(0, it.Classes)
	}
	for j, levels := range it.levels {
		if levels != nil {
			it.levels[j] = prune(j, levels)
		}
	}
}

// eachCode visits the values of a dense column, but for its gaps.
func (it *Item) eachCode(j int, visit func(code *float64)) {
	for k, width := j, it.width(); k < len(it.Array.Data); k += width {
		if !math.IsNaN(it.Array.Data[k]) {
			visit(&it.Array.Data[k])
		}
	}
}

// Refill fills the gaps of it, and of the held-out rows, anew with the means of its own rows alone.
func (it *Item) Refill(heldOut *Item) {
	means := map[int]float64{}
	for _, c := range slices.Concat(it.filled, heldOut.filled) {
		means[c.column] = 0
	}
	if len(means) == 0 {
		return
	}
	sums, known := make([]float64, it.width()), slices.Repeat([]int{it.Shape()[0]}, it.width())
	for _, c := range it.filled {
		*it.at(c) = 0
		known[c.column]--
	}
	it.eachValue(func(at cell, v *float64) { sums[at.column] += *v })
	for j := range maps.Keys(means) {
		means[j] = sums[j] / float64(max(known[j], 1))
	}
	for _, part := range []*Item{it, heldOut} {
		for _, c := range part.filled {
			*part.at(c) = means[c.column]
		}
	}
}
