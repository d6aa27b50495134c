package input

import (
	"fmt"
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
)

// Sparse checks a sparse input.
func Sparse[T num.Float](name string, a *matrix.Sparse[T], rows, cols Axis) (matrix.Sparse[T], error) {
	if a == nil {
		return matrix.Sparse[T]{}, fmt.Errorf("data %s is missing", name)
	}
	if err := bindShape(name, []Axis{rows, cols}, a.Rows, a.Cols); err != nil {
		return *a, err
	}
	return *a, Named(name, checkSparse(a))
}

func checkSparse[T num.Float](a *matrix.Sparse[T]) error {
	switch {
	case a.Cols > math.MaxInt32:
		return fmt.Errorf("%d columns are more than an int32 can count", a.Cols)
	case len(a.RowStart)-1 != a.Rows:
		return fmt.Errorf("RowStart has %d entries, but %d rows need one more than that", len(a.RowStart), a.Rows)
	case len(a.Col) != len(a.Val):
		return fmt.Errorf("its Col has %d entries, but Val has %d", len(a.Col), len(a.Val))
	case a.RowStart[0] != 0 || a.RowStart[a.Rows] != len(a.Val):
		return fmt.Errorf("RowStart runs from %d to %d, but must run from 0 to the %d entries", a.RowStart[0], a.RowStart[a.Rows], len(a.Val))
	}
	if !patternIsSound(a) {
		return firstFault(a)
	}
	if k := firstNonFinite(a.Val); k >= 0 {
		after, _ := slices.BinarySearch(a.RowStart, k+1)
		return fmt.Errorf("%v at row %d, column %d", a.Val[k], after-1, a.Col[k])
	}
	return nil
}

// patternIsSound reports whether firstFault would find nothing, without a branch at each
// row's end: the columns must fall only between rows, and each row's ends be in range.
func patternIsSound[T num.Float](a *matrix.Sparse[T]) bool {
	falls, previous := 0, int64(-1)
	for _, j := range a.Col {
		falls += int(uint64(int64(j)-previous-1) >> 63)
		previous = int64(j)
	}
	previous = -1
	for i, end := range a.RowStart[1:] {
		start := a.RowStart[i]
		if end < start || end > len(a.Col) {
			return false
		}
		if start == end {
			continue
		}
		first, last := int64(a.Col[start]), int64(a.Col[end-1])
		if first < 0 || last >= int64(a.Cols) {
			return false
		}
		falls -= int(uint64(first-previous-1) >> 63)
		previous = last
	}
	return falls == 0
}

// firstFault names what is wrong with the pattern of a.
func firstFault[T num.Float](a *matrix.Sparse[T]) error {
	for i := range a.Rows {
		start, end := a.RowStart[i], a.RowStart[i+1]
		if end < start || end > len(a.Val) {
			return fmt.Errorf("row %d runs from entry %d to %d, of %d", i, start, end, len(a.Val))
		}
		previous := int32(-1)
		for _, j := range a.Col[start:end] {
			if j < 0 || int(j) >= a.Cols {
				return fmt.Errorf("row %d has the column %d, outside 0 to %d", i, j, a.Cols-1)
			}
			if j <= previous {
				return fmt.Errorf("row %d has the column %d after %d, but columns must rise", i, j, previous)
			}
			previous = j
		}
	}
	return nil
}
