package dataio

import (
	"fmt"
	"slices"

	"github.com/proxgen/proxgen/runtime/matrix"
)

// keepColumns applies the selection to a matrix that has been read whole.
func (t *Table) keepColumns(o *Options) error {
	if !o.selectsColumns() {
		return nil
	}
	shape := t.Shape()
	if len(shape) != 2 {
		return fmt.Errorf("flags that pick columns, such as --target, need a matrix, but the data has shape %v", shape)
	}
	rows := shape[0]
	if err := checkMemory("choosing among the columns", 100*float64(shape[1])); err != nil {
		return err
	}
	s, err := selectColumns(shape[1], nil, nil, o)
	if err != nil {
		return err
	}
	if s.target >= 0 {
		t.Labels = make([]float64, rows)
	}
	for _, j := range s.ids {
		id := Column[string]{Values: make([]string, rows)}
		for i, v := range t.column(j) {
			id.Values[i] = spell(v)
		}
		t.IDs = append(t.IDs, id)
	}
	if t.Sparse != nil {
		t.keepSparse(s)
	} else {
		t.keepDense(s)
	}
	t.splitExtra(make([]string, s.extra))
	return t.numbersAsLevels(s)
}

func (t *Table) keepDense(s *selection) {
	rows := t.Array.Shape[0]
	// No kept row is longer than its source, so the array can shrink in place.
	data, row := t.Array.Data, make([]float64, t.Array.Shape[1])
	for i := range rows {
		copy(row, data[i*len(row):])
		for k, j := range s.kept {
			data[i*len(s.kept)+k] = row[j]
		}
		if s.target >= 0 {
			t.Labels[i] = row[s.target]
		}
	}
	t.Array = &matrix.Array[float64]{Shape: []int{rows, len(s.kept)}, Data: data[:rows*len(s.kept)]}
}

func (t *Table) keepSparse(s *selection) {
	a := newSparse(t.Sparse.Rows, len(t.Sparse.Val))
	a.Rows, a.Cols = t.Sparse.Rows, len(s.kept)
	for i := range a.Rows {
		cols, values := t.Sparse.Row(i)
		for k, j := range cols {
			if place := s.place[j]; place >= 0 {
				a.Col, a.Val = append(a.Col, int32(place)), append(a.Val, values[k])
			} else if place == toLabels {
				t.Labels[i] = values[k]
			}
		}
		a.RowStart = append(a.RowStart, len(a.Col))
		sortRow(a.Row(i))
	}
	t.Sparse = a
}

// column copies column j of a matrix.
func (t *Table) column(j int) []float64 {
	shape := t.Shape()
	values := make([]float64, shape[0])
	for i := range values {
		if t.Sparse == nil {
			values[i] = t.Array.Data[i*shape[1]+j]
			continue
		}
		cols, stored := t.Sparse.Row(i)
		if k, found := slices.BinarySearch(cols, int32(j)); found {
			values[i] = stored[k]
		}
	}
	return values
}

// splitExtra moves the matrix's last columns, which have these names, to Extra.
func (t *Table) splitExtra(names []string) {
	if len(names) == 0 {
		return
	}
	rest := &selection{place: slices.Repeat([]int{dropped}, t.Shape()[1]), target: -1}
	for j := range len(rest.place) - len(names) {
		rest.place[j], rest.kept = j, append(rest.kept, j)
	}
	for k, name := range names {
		t.Extra = append(t.Extra, Column[float64]{name, t.column(len(rest.kept) + k)})
	}
	if t.Sparse != nil {
		t.keepSparse(rest)
	} else {
		t.keepDense(rest)
	}
}
