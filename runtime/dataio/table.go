package dataio

import (
	"fmt"
	"slices"

	"github.com/proxgen/proxgen/runtime/internal/pages"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// Table is the content of a file. Exactly one of Array and Sparse is set.
type Table struct {
	Name   string // the file, as messages name it
	Format Format

	// Array has one to three axes. Text always gives two, even for one column.
	Array  *matrix.Array[float64]
	Sparse *matrix.Sparse[float64]

	// Labels holds a LIBSVM file's labels or the Target column; else it is nil.
	Labels []float64
	// Classes is set if the labels were text: label k stands for Classes[k].
	// The classes are sorted, unless Options.Classes gave them. A file that is
	// one column of text labels has these numbers in Array.
	Classes []string

	// Columns names the matrix's columns, and Target the labels' column, if
	// the file has a header.
	Columns []string
	Target  string

	// Levels is nil unless a column of the matrix is categorical. Then the value k
	// in column j stands for Levels[j][k], and a column of numbers has no levels.
	// Levels are sorted, by value if all of them are numbers.
	Levels [][]string
	// IDs and Extra hold the columns that Options.ID and Options.Extra named.
	IDs   []Column[string]
	Extra []Column[float64]
	// Lines gives the line of each row of a table of text.
	Lines []int

	// IndexBase is the number that a LIBSVM file was counted from.
	IndexBase IndexBase

	// Notes tells of each guess that the reader made and each part of the file
	// that it passed over. Show them to the user.
	Notes []string
}

// Column is a column that stands beside the matrix.
type Column[T float64 | string] struct {
	Name   string // empty without a header
	Values []T    // one for each row
}

// Shape returns the lengths of the table's axes.
func (t *Table) Shape() []int {
	if t.Sparse != nil {
		return []int{t.Sparse.Rows, t.Sparse.Cols}
	}
	return slices.Clone(t.Array.Shape)
}

// ToArray returns the values as a dense array with the given number of axes,
// or with the table's own if axes is 0. Axes of length 1 are added or removed
// to fit, the last first. A dense table's values are shared, not copied.
func (t *Table) ToArray(axes int) (matrix.Array[float64], error) {
	shape, err := t.shapeWith(axes)
	if err != nil {
		return matrix.Array[float64]{}, err
	}
	if t.Sparse == nil {
		return matrix.Array[float64]{Shape: shape, Data: t.Array.Data}, nil
	}
	n, err := elements(shape...)
	if err != nil {
		return matrix.Array[float64]{}, inFile(t.Name, fmt.Errorf("%w; declare the data as sparse", err))
	}
	data := pages.Make[float64](n)
	for i := range t.Sparse.Rows {
		cols, values := t.Sparse.Row(i)
		for k, j := range cols {
			data[i*t.Sparse.Cols+int(j)] = values[k]
		}
	}
	return matrix.Array[float64]{Shape: shape, Data: data}, nil
}

// ToVector returns the values of a table that is one row or one column.
func (t *Table) ToVector() ([]float64, error) {
	a, err := t.ToArray(1)
	return a.Data, err
}

// ToDense returns the table as a dense matrix; a vector becomes one column.
func (t *Table) ToDense() (matrix.Dense[float64], error) {
	a, err := t.ToArray(2)
	if err != nil {
		return matrix.Dense[float64]{}, err
	}
	return matrix.Dense[float64]{Rows: a.Shape[0], Cols: a.Shape[1], Stride: a.Shape[1], Data: a.Data}, nil
}

// ToSparse returns the table as a sparse matrix. A sparse table's values are
// shared; a dense table's zeros are left out.
func (t *Table) ToSparse() (matrix.Sparse[float64], error) {
	if t.Sparse != nil {
		return *t.Sparse, nil
	}
	a, err := t.ToDense()
	if err != nil {
		return matrix.Sparse[float64]{}, err
	}
	nonzeros := 0
	for _, v := range a.Data {
		if v != 0 {
			nonzeros++
		}
	}
	s := newSparse(a.Rows, nonzeros)
	s.Rows, s.Cols = a.Rows, a.Cols
	for i := range a.Rows {
		for j, v := range a.Row(i) {
			if v != 0 {
				s.Col, s.Val = append(s.Col, int32(j)), append(s.Val, v)
			}
		}
		s.RowStart = append(s.RowStart, len(s.Col))
	}
	return *s, nil
}

func (t *Table) shapeWith(axes int) ([]int, error) {
	shape := t.Shape()
	if axes == 0 {
		return shape, nil
	}
	for i := len(shape) - 1; i >= 0 && len(shape) > axes; i-- {
		if shape[i] == 1 {
			shape = slices.Delete(shape, i, i+1)
		}
	}
	if len(shape) == 1 && axes == 2 || len(shape) == 2 && axes == 3 {
		shape = append(shape, 1)
	}
	if len(shape) == axes {
		return shape, nil
	}
	need, remedy := fmt.Sprintf("an array of %d axes", axes), ""
	switch {
	case t.isImage():
		remedy = "; a grey image is [height, width] and a colour image [height, width, 3]"
	case axes == 1 && len(shape) == 2:
		remedy = "; choose one column with --columns"
	}
	if axes == 1 {
		need = "a vector"
	}
	return nil, inFile(t.Name, fmt.Errorf("the data has shape %v, but %s is needed%s", t.Shape(), need, remedy))
}

func (t *Table) note(format string, args ...any) {
	t.Notes = append(t.Notes, t.Name+": "+fmt.Sprintf(format, args...))
}
