package dataio

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/matrix"
)

// A scipyReader reads the arrays that scipy.sparse.save_npz writes.
type scipyReader struct {
	archive
	*entryList
	data *matrix.Array[float64]
}

func (t *Table) readSciPy(a archive) error {
	var format string
	if err := a.open("format", func(r *npyReader) error {
		text, err := io.ReadAll(io.LimitReader(r.r, 64))
		format = string(bytes.ReplaceAll(text, []byte{0}, nil)) // bytes or UTF-32
		return err
	}); err != nil {
		return err
	}
	r := &scipyReader{archive: a}
	shape, err := r.integers("shape", 0, maxAxis)
	if err != nil {
		return err
	}
	if len(shape) != 2 {
		return fmt.Errorf("the sparse array has %d axes, not 2", len(shape))
	}
	if r.data, err = a.array("data"); err != nil {
		return err
	}
	if r.entryList, err = newEntryList(int(shape[0]), int(shape[1]), len(r.data.Data)); err != nil {
		return err
	}
	switch block := r.data.Shape; {
	case format == "csr" && len(block) == 1:
		err = r.compressed(r.rows, r.cols, func(i, j, k int) { r.add(i, j, r.data.Data[k]) })
	case format == "csc" && len(block) == 1:
		err = r.compressed(r.cols, r.rows, func(j, i, k int) { r.add(i, j, r.data.Data[k]) })
	case format == "bsr" && len(block) == 3:
		err = r.blocks(block[1], block[2])
	case format == "coo" && len(block) == 1:
		err = r.coordinates()
	case format == "dia" && len(block) == 2:
		err = r.diagonals()
	default:
		err = fmt.Errorf("the sparse format %s with data of shape %v is not csr, csc, coo, bsr or dia", quote(format), block)
	}
	if err == nil {
		t.takeEntries(r.entryList)
	}
	return err
}

// integers reads an array whose values must be whole and lie in [low, high].
func (r *scipyReader) integers(name string, low, high int) ([]float64, error) {
	a, err := r.array(name)
	if err != nil {
		return nil, err
	}
	for k, v := range a.Data {
		if v != math.Trunc(v) || v < float64(low) || v > float64(high) {
			return nil, fmt.Errorf("%s[%d] is %v, not a whole number from %d to %d", name, k, v, low, high)
		}
	}
	return a.Data, nil
}

// compressed visits entry k of each of the major rows or columns.
func (r *scipyReader) compressed(majors, minors int, visit func(major, minor, k int)) error {
	entries := r.data.Shape[0]
	starts, err := r.integers("indptr", 0, entries)
	if err != nil {
		return err
	}
	if len(starts) != majors+1 || starts[0] != 0 || !slices.IsSorted(starts) {
		return fmt.Errorf("indptr must be %d values that rise from 0", majors+1)
	}
	indices, err := r.integers("indices", 0, minors-1)
	if err != nil {
		return err
	}
	if len(indices) != entries {
		return fmt.Errorf("there are %d indices for %d values", len(indices), entries)
	}
	for major := range majors {
		for k := int(starts[major]); k < int(starts[major+1]); k++ {
			visit(major, int(indices[k]), k)
		}
	}
	return nil
}

func (r *scipyReader) blocks(height, width int) error {
	if height == 0 || width == 0 || r.rows%height != 0 || r.cols%width != 0 {
		return fmt.Errorf("blocks of %d by %d do not tile a matrix of %d by %d", height, width, r.rows, r.cols)
	}
	return r.compressed(r.rows/height, r.cols/width, func(i, j, k int) {
		for at, v := range r.data.Data[k*height*width:][:height*width] {
			if v != 0 {
				r.add(i*height+at/width, j*width+at%width, v)
			}
		}
	})
}

func (r *scipyReader) coordinates() error {
	rows, err := r.integers("row", 0, r.rows-1)
	if err != nil {
		return err
	}
	cols, err := r.integers("col", 0, r.cols-1)
	if err != nil {
		return err
	}
	if n := len(r.data.Data); len(rows) != n || len(cols) != n {
		return fmt.Errorf("there are %d rows and %d columns for %d values", len(rows), len(cols), n)
	}
	for k, v := range r.data.Data {
		r.add(int(rows[k]), int(cols[k]), v)
	}
	return nil
}

// diagonals places data[k, j] in column j of diagonal offsets[k].
func (r *scipyReader) diagonals() error {
	offsets, err := r.integers("offsets", -maxAxis, maxAxis)
	if err != nil {
		return err
	}
	if len(offsets) != r.data.Shape[0] {
		return fmt.Errorf("there are %d offsets for %d diagonals", len(offsets), r.data.Shape[0])
	}
	length := r.data.Shape[1]
	for k, offset := range offsets {
		for j, v := range r.data.Data[k*length:][:min(length, r.cols)] {
			if i := j - int(offset); i >= 0 && i < r.rows && v != 0 {
				r.add(i, j, v)
			}
		}
	}
	return nil
}
