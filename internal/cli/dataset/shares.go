package dataset

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/proxgen/proxgen/internal/order"
	"github.com/proxgen/proxgen/runtime/dataio"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/spec"
)

// Outline is what one rank's file said about an item, as far as other ranks' files may say otherwise.
type Outline struct {
	File      string
	Width     int // of a matrix from a LIBSVM file; else 0
	IndexBase dataio.IndexBase
	Columns   []string
	Classes   []string
	Census    []Census
}

// Gather returns the outlines of every rank, given this one's.
type Gather func([]Outline) ([][]Outline, error)

// matchShares gives this rank's items the classes and the widths of all.
func (r *reader) matchShares() error {
	read := slices.DeleteFunc(slices.Clone(r.spec.Data), func(d *spec.Data) bool { return r.items[d] == nil })
	var own []Outline
	for _, d := range read {
		it := r.items[d]
		o := Outline{File: it.File, IndexBase: it.IndexBase, Columns: it.Columns, Classes: it.Classes}
		if it.Format == dataio.LIBSVM && len(d.Shape) == 2 {
			o.Width = it.Shape()[1]
		}
		own = append(own, o)
	}
	ranks, err := r.Gather(own)
	if err != nil {
		return err
	}
	for i, d := range read {
		all := make([]Outline, len(ranks))
		for rank, outlines := range ranks {
			all[rank] = outlines[i]
		}
		if err := r.items[d].matchNames(all); err != nil {
			return inData(d, err)
		}
		if own[i].Width > 0 {
			r.items[d].matchWidth(all, d.Shape[1])
		}
	}
	return nil
}

// censusOfAll adds up the ranks' censuses of d, so that all have the same levels and means.
func (r *reader) censusOfAll(d *spec.Data, own []Census) ([]Census, error) {
	ranks, err := r.Gather([]Outline{{Census: own}})
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(ranks, func(o []Outline) bool { return len(o[0].Census) != len(own) }) {
		if it := r.items[d]; it.levels != nil || it.Missing == Mean {
			return nil, fmt.Errorf("the columns of %s are not like those of the other ranks", it.File)
		}
		return nil, nil
	}
	sum := slices.Clone(own)
	for j := range sum {
		c := Census{Categorical: own[j].Categorical}
		for _, outlines := range ranks {
			part := outlines[0].Census[j]
			if part.Categorical != c.Categorical {
				return nil, fmt.Errorf("%s is text on some ranks only; name it with --categorical", r.items[d].columnName(j))
			}
			c.Levels, c.Sum, c.Known, c.Gaps = append(c.Levels, part.Levels...), c.Sum+part.Sum, c.Known+part.Known, c.Gaps+part.Gaps
		}
		sortLevels(c.Levels)
		c.Levels = slices.Compact(c.Levels)
		sum[j] = c
	}
	return sum, nil
}

// sortLevels sorts as the reader does: by value, if all are numbers.
func sortLevels(levels []string) {
	order.By(levels, strings.Compare)
	values := map[string]float64{}
	for _, level := range levels {
		v, err := strconv.ParseFloat(level, 64)
		if err != nil {
			return
		}
		values[level] = v
	}
	order.By(levels, func(a, b string) int { return cmp.Compare(values[a], values[b]) })
}

// matchNames holds the columns against rank 0's, and numbers text labels among those of all ranks.
func (it *Item) matchNames(all []Outline) error {
	first := all[0]
	for j := range min(len(it.Columns), len(first.Columns)) {
		if it.Columns[j] != first.Columns[j] {
			return fmt.Errorf("%s has the column %q where %s, on rank 0, has %q", it.File, it.Columns[j], first.File, first.Columns[j])
		}
	}
	if (it.Classes == nil) != (first.Classes == nil) {
		return fmt.Errorf("the labels must be all numbers or all text, but those of %s are not like those of %s, on rank 0", it.File, first.File)
	}
	if it.Classes == nil || it.Sparse != nil {
		return nil
	}
	var classes []string
	for _, o := range all {
		classes = append(classes, o.Classes...)
	}
	classes = slices.Compact(order.Sorted(classes))
	for i, code := range it.Array.Data {
		k, _ := slices.BinarySearch(classes, it.Classes[int(code)])
		it.Array.Data[i] = float64(k)
	}
	it.Classes = classes
	return nil
}

// matchWidth counts from 0 if any file holds that index, and adds the columns that only other files reach.
func (it *Item) matchWidth(all []Outline, size spec.Size) {
	fromZero := slices.ContainsFunc(all, func(o Outline) bool { return o.IndexBase == dataio.FromZero })
	shiftOf := func(base dataio.IndexBase) int {
		if fromZero && base != dataio.FromZero {
			return 1
		}
		return 0
	}
	width, shift := 0, shiftOf(it.IndexBase)
	for _, o := range all {
		width = max(width, o.Width+shiftOf(o.IndexBase))
	}
	if size.IsFixed() && !it.usesColumn(size.Const-shift) { // the reader has padded it to that
		width = size.Const
	}
	if fromZero {
		it.IndexBase = dataio.FromZero
	}
	if a := it.Sparse; a != nil {
		for k := range a.Col {
			a.Col[k] += int32(shift)
		}
		a.Cols = width
		return
	}
	rows, cols := it.Array.Shape[0], it.Array.Shape[1]
	if cols == width && shift == 0 {
		return
	}
	wide := matrix.Array[float64]{Shape: []int{rows, width}, Data: make([]float64, rows*width)}
	for i := range rows {
		copy(wide.Data[i*width+shift:(i+1)*width], it.Array.Data[i*cols:][:cols])
	}
	it.Array = wide
}

// usesColumn reports whether any row of a matrix has a value in column j.
func (it *Item) usesColumn(j int) bool {
	if it.Sparse != nil {
		return slices.Contains(it.Sparse.Col, int32(j))
	}
	for k, cols := j, it.Array.Shape[1]; j < cols && k < len(it.Array.Data); k += cols {
		if it.Array.Data[k] != 0 {
			return true
		}
	}
	return false
}
