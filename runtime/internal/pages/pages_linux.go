package pages

import "syscall"

// preferHuge takes a large allocation, which Go aligns to a page as the call requires.
func preferHuge(memory []byte) {
	_ = syscall.Madvise(memory, syscall.MADV_HUGEPAGE) // only advice
}
