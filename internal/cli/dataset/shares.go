package dataset

import (
	"fmt"
	"slices"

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
}

// Gather returns the outlines of every rank, given this one's.
type Gather func([]Outline) ([][]Outline, error)

// ReadShare is Read for one rank. A reader decides some things by what a file
// happens to hold; ReadShare makes them what they would be for all files together.
func ReadShare(s *spec.Spec, data []string, settings Settings, note func(string), gather Gather) (*Set, error) {
	items, err := readItems(s, data, settings, note)
	if err != nil {
		return nil, err
	}
	var own []Outline
	for _, d := range s.Data {
		it := items[d]
		o := Outline{File: it.File, IndexBase: it.IndexBase, Columns: it.Columns, Classes: it.Classes}
		if it.Format == dataio.LIBSVM && len(d.Shape) == 2 {
			o.Width = it.Shape()[1]
		}
		own = append(own, o)
	}
	ranks, err := gather(own)
	if err != nil {
		return nil, err
	}
	for i, d := range s.Data {
		all := make([]Outline, len(ranks))
		for rank, outlines := range ranks {
			all[rank] = outlines[i]
		}
		if err := items[d].matchNames(all); err != nil {
			return nil, inData(d, err)
		}
		if own[i].Width > 0 {
			items[d].matchWidth(all, d.Shape[1])
		}
	}
	return New(s, items)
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
	slices.Sort(classes)
	classes = slices.Compact(classes)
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
