package host

import (
	"runtime"
	"syscall"
	"unsafe"
)

const hugePage = 2 << 20

// preferHugePages spares a solver that draws random rows most of its TLB misses.
// Go aligns large allocations to pages, as the call requires.
func preferHugePages(b []byte) {
	if len(b) >= hugePage {
		_ = syscall.Madvise(b, syscall.MADV_HUGEPAGE) // only advice
	}
}

// startOnHugePages leaves the heap a free stretch of them for a small solver,
// whose vectors would else lie among pages that are already in use. The stretch
// is short because Go clears memory that it hands out again, and the whole of any
// allocation that reaches into it. The result is a fence that keeps large
// workspaces, most of which is never touched, on fresh memory: keep it alive.
func startOnHugePages() (fence []byte) {
	stretch := make([]byte, 3*hugePage)
	preferHugePages(stretch)
	fence = make([]byte, len(stretch)) // too large for any gap before the stretch
	runtime.KeepAlive(stretch)
	runtime.GC()
	return fence
}

// preferHugeHeap gives the same advice for a heap of the given size, which is one range
// around any object in it. A new solver has not touched its vectors yet, and in
// a short solve their page faults would cost more than the arithmetic.
func preferHugeHeap(object unsafe.Pointer, size uint64) {
	start := (uintptr(object) - min(uintptr(size), uintptr(object))) &^ (hugePage - 1)
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, start, 2*uintptr(size)+hugePage, syscall.MADV_HUGEPAGE) // skips what is not mapped
}
