package host

import "syscall"

// preferHugePages spares a solver that draws random rows most of its TLB misses.
// Go aligns large allocations to pages, as the call requires.
func preferHugePages(b []byte) {
	if len(b) >= 2<<20 {
		_ = syscall.Madvise(b, syscall.MADV_HUGEPAGE) // only advice
	}
}
