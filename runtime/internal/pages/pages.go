// Package pages allocates arrays that may be large.
package pages

import "unsafe"

// large is the size from which an array fills half a huge page.
const large = 1 << 20

// Make is make, but asks for huge pages if the array is large. With small ones, the
// faults can take longer than a short solve, and a random row costs a TLB miss.
func Make[T any](n int) []T {
	v := make([]T, n)
	if size := n * int(unsafe.Sizeof(*new(T))); size >= large {
		preferHuge(unsafe.Pointer(&v[0]), uintptr(size))
	}
	return v
}
