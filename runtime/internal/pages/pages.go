// Package pages allocates arrays that may be large.
package pages

import (
	"unsafe"

	"github.com/proxgen/proxgen/runtime/internal/tenancy"
)

// large is the size from which an array fills half a huge page.
const large = 1 << 20

// Make is make, but asks for huge pages if the array is large. With small ones, the
// faults can take longer than a short solve, and a random row costs a TLB miss.
func Make[T any](n int) []T {
	v := make([]T, n)
	if size := n * int(unsafe.Sizeof(*new(T))); size >= large {
		if start, end := advisable(uintptr(unsafe.Pointer(&v[0])), uintptr(size), tenancy.Current()); start < end {
			preferHuge(start, end)
		}
	}
	return v
}

const hugePage = 2 << 20

// advisable returns the huge pages to advise on: those within an array, or for the owner of the
// process all that it touches. Those lie within Go's heap, which is aligned to them.
func advisable(array, size uintptr, k tenancy.Kind) (start, end uintptr) {
	down := func(address uintptr) uintptr { return address &^ (hugePage - 1) }
	switch k {
	case tenancy.Guest:
		return 0, 0
	case tenancy.Owner:
		return down(array), down(array + size + hugePage - 1)
	}
	return down(array + hugePage - 1), down(array + size)
}
