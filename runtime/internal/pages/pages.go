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
	each := int(unsafe.Sizeof(*new(T)))
	size := n * each
	if size < staggered || line%each != 0 {
		return make([]T, n)
	}
	lines := min(size/32, widestStagger) / line
	v := make([]T, n+lines*line/each)
	first := stagger(uintptr(unsafe.Pointer(&v[0])), lines) * line / each
	if v = v[first : first+n : first+n]; size >= large {
		if start, end := advisable(uintptr(unsafe.Pointer(&v[0])), uintptr(size), tenancy.Current()); start < end {
			preferHuge(start, end)
		}
	}
	return v
}

// Go begins every large array on a page, so that element i of each falls into one set of
// the caches. A loop over more arrays than a set has ways would miss on all of them.
const (
	line          = 64        // bytes
	staggered     = 64 << 10  // the size from which an array begins some lines later
	widestStagger = 128 << 10 // one way of a second-level cache
)

// stagger scatters the addresses of pages over the numbers below lines, by Fibonacci hashing.
func stagger(address uintptr, lines int) int {
	const page, golden = 8 << 10, 0x9e3779b97f4a7c15
	return int(uint64(address/page) * golden >> 32 * uint64(lines) >> 32)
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
