// Package dataset reads the files that the command line binds to a spec's data.
package dataset

import (
	"fmt"
	"slices"

	"github.com/proxgen/proxgen/internal/cli/digest"
	"github.com/proxgen/proxgen/internal/cli/host"
	"github.com/proxgen/proxgen/runtime/dataio"
	"github.com/proxgen/proxgen/runtime/path"
	"github.com/proxgen/proxgen/spec"
)

// Item is the value of one of a spec's data, and what its file said about it.
type Item struct {
	host.Input[float64]
	File      string
	Format    dataio.Format
	Columns   []string // from the header, if there was one
	Classes   []string // if the values were text: k stands for Classes[k]
	IndexBase dataio.IndexBase
	IDs       []dataio.Column[string]
	Inputs    Inputs // how the file's columns became the matrix's; nil if they are the same and have no names
	Missing   Missing
	Role      Role // if a flag such as --weights gave the values

	essential bool       // a row is worthless without its value
	levels    [][]string // by column, while the values are still codes
	filled    []cell     // where a mean stands in a gap, in rising order
}

// Shape returns the lengths of the item's axes, as a spec counts them.
func (it *Item) Shape() []int {
	switch {
	case it.Sparse != nil:
		return []int{it.Sparse.Rows, it.Sparse.Cols}
	case it.Array.Shape != nil:
		return it.Array.Shape
	}
	return []int{len(it.Groups) + len(it.Graph)}
}

// Rows copies the given rows, which must rise, of an array or sparse matrix.
func (it *Item) Rows(rows []int) *Item {
	part := *it
	part.IDs, part.filled = nil, nil
	for _, id := range it.IDs {
		kept := dataio.Column[string]{Name: id.Name}
		for _, i := range rows {
			kept.Values = append(kept.Values, id.Values[i])
		}
		part.IDs = append(part.IDs, kept)
	}
	for _, c := range it.filled {
		if i, found := slices.BinarySearch(rows, c.row); found {
			part.filled = append(part.filled, cell{i, c.column})
		}
	}
	if it.Sparse != nil {
		part.Sparse = path.SparseRows(it.Sparse, rows)
		return &part
	}
	part.Array.Data = path.Rows(it.Array.Data, len(it.Array.Data)/it.Array.Shape[0], rows)
	part.Array.Shape = slices.Concat([]int{len(rows)}, it.Array.Shape[1:])
	return &part
}

// Set holds all the data of a spec.
type Set struct {
	Spec     *spec.Spec
	Items    map[*spec.Data]*Item
	Sizes    map[string]int // by the name of the size
	Nonzeros map[string]int // by the name of the sparse data
}

// New binds the spec's sizes, and reports the first item whose shape does not fit.
func New(s *spec.Spec, items map[*spec.Data]*Item) (*Set, error) {
	set := &Set{Spec: s, Items: items, Sizes: map[string]int{}, Nonzeros: map[string]int{}}
	boundBy := map[string]*spec.Data{}
	describe := func(d *spec.Data) string {
		return fmt.Sprintf("%s from %s has shape %v", d.Name, items[d].File, shapeOf(items[d].Shape()))
	}
	for _, d := range s.Data {
		item := items[d]
		if item.Sparse != nil {
			set.Nonzeros[d.Name] = len(item.Sparse.Val)
		}
		for axis, length := range item.Shape() {
			size := d.Shape[axis]
			want, bound := size.Value(set.Sizes)
			switch {
			case !bound:
				set.Sizes[size.String()], boundBy[size.String()] = length, d
			case length == want:
			case size.IsFixed() || boundBy[size.String()] == d:
				return nil, fmt.Errorf("data %s, but the spec says %s", describe(d), d.Shape)
			default:
				other, advice := boundBy[size.String()], ""
				if length < want && item.Format == dataio.LIBSVM && axis == 1 || length > want && items[other].Format == dataio.LIBSVM && other.Shape[1].Equal(size) {
					advice = fmt.Sprintf("; if the last columns of the LIBSVM file are empty, say --width %d", max(length, want))
				}
				return nil, fmt.Errorf("data %s, but the spec says %s, and %s is %d since %s%s", describe(d), d.Shape, size, want, describe(other), advice)
			}
		}
	}
	return set, nil
}

func shapeOf(lengths []int) spec.Shape {
	shape := make(spec.Shape, len(lengths))
	for i, n := range lengths {
		shape[i] = spec.Fixed(n)
	}
	return shape
}

// Lengths returns a shape of the spec in numbers.
func (s *Set) Lengths(shape spec.Shape) []int {
	lengths := make([]int, len(shape))
	for i, size := range shape {
		lengths[i], _ = size.Value(s.Sizes) // the data binds every size
	}
	return lengths
}

// Inputs returns the values in the spec's order.
func (s *Set) Inputs() []host.Input[float64] {
	inputs := make([]host.Input[float64], len(s.Spec.Data))
	for i, d := range s.Spec.Data {
		inputs[i] = s.Items[d].Input
	}
	return inputs
}

// Digest changes whenever a value or a shape does.
func (s *Set) Digest() string {
	d := digest.New()
	for _, in := range s.Inputs() {
		d.Print(in.Array.Shape, in.Groups, in.Graph)
		d.Bytes(host.Bytes(in.Array.Data))
		if a := in.Sparse; a != nil {
			d.Print(a.Cols)
			d.Bytes(host.Bytes(a.RowStart))
			d.Bytes(host.Bytes(a.Col))
			d.Bytes(host.Bytes(a.Val))
		}
	}
	return d.String()
}

// Release lets go of the values, and returns roughly how many bytes they took. The names stay.
func (s *Set) Release() (bytes int) {
	for _, item := range s.Items {
		if bytes += 8 * len(item.Array.Data); item.Sparse != nil {
			bytes += 12 * len(item.Sparse.Val)
		}
		item.Input = host.Input[float64]{}
	}
	return bytes
}
