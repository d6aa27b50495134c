// Package unchecked gives sparse loops vectors that they index without a test of
// the bounds, which takes up to a third of their time.
//
// It is only for indices that the runtime has made itself, or has validated. Builds
// with the tag purego or with the race detector keep the tests, and CI runs those.
package unchecked

import "unsafe"

// Tuple is a short row of a list.
type Tuple[T any] interface {
	[2]T | [3]T | [4]T | [6]T | [10]T
}

// Rows views the start of v as count rows, whose elements need no test.
func Rows[R Tuple[T], T any](v []T, count int) []R {
	var row R
	return unsafe.Slice((*R)(unsafe.Pointer(unsafe.SliceData(v[:count*len(row)]))), count)
}
