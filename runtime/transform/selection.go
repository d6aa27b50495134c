package transform

import (
	"fmt"
	"math"

	"github.com/proxgen/proxgen/runtime/num"
)

// Selection picks listed elements of a vector.
type Selection struct {
	index []int32
	all   []float64
	norm  float64
}

// NewSelection checks and copies positions in a vector of the given size. They may
// repeat, and may be stored as floats, as they are in a data file.
func NewSelection[I int | int32 | num.Float](index []I, size int) (*Selection, error) {
	if size < 0 || size > math.MaxInt32 {
		return nil, fmt.Errorf("cannot select from %d elements; the most is %d", size, math.MaxInt32)
	}
	s := &Selection{index: make([]int32, len(index)), all: make([]float64, size)}
	count := s.all
	for k, i := range index {
		switch position := float64(i); {
		case position != math.Trunc(position):
			return nil, fmt.Errorf("index %d is %v, which is not a whole number", k, i)
		case position < 0 || position >= float64(size):
			return nil, fmt.Errorf("index %d is %v, which is out of range: there are %d elements, counted from 0", k, i, size)
		}
		s.index[k] = int32(i)
		count[int(i)]++
		s.norm = max(s.norm, count[int(i)])
	}
	s.norm = math.Sqrt(s.norm)
	return s, nil
}

// Spread returns the selection of the same slices along the middle axis of an
// array of shape [outer, size, inner].
func (s *Selection) Spread(outer, inner int) (*Selection, error) {
	size := len(s.all)
	index := make([]int, 0, outer*len(s.index)*inner)
	for block := range outer {
		for _, i := range s.index {
			for j := range inner {
				index = append(index, (block*size+int(i))*inner+j)
			}
		}
	}
	return NewSelection(index, outer*size*inner)
}

// NormBound returns the operator norm: the root of the most times that one element
// is picked.
func (s *Selection) NormBound() float64 { return s.norm }

// Select sets dst[k] to x[index[k]].
func Select[D, S num.Float](dst []D, s *Selection, x []S) {
	if aliased(dst, x) {
		convert(s.all, x[:len(s.all)])
		pick(dst, s.index, s.all)
		return
	}
	pick(dst, s.index, x)
}

func pick[D, S num.Float](dst []D, index []int32, x []S) {
	dst = dst[:len(index)]
	for k, i := range index {
		dst[k] = D(x[i])
	}
}

// SelectAdjoint sets dst[i] to the sum of the y[k] with index[k] = i.
func SelectAdjoint[D, S num.Float](dst []D, s *Selection, y []S) {
	sums := s.all
	clear(sums)
	y = y[:len(s.index)]
	for k, i := range s.index {
		sums[i] += float64(y[k])
	}
	convert(dst[:len(sums)], sums)
}
