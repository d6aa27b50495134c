package pages

import (
	"syscall"
	"unsafe"
)

const hugePage = 2 << 20

// preferHuge advises on the huge pages that an array touches. They lie within Go's heap, which is aligned to them.
func preferHuge(array unsafe.Pointer, size uintptr) {
	start, end := uintptr(array)&^(hugePage-1), (uintptr(array)+size+hugePage-1)&^(hugePage-1)
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, start, end-start, syscall.MADV_HUGEPAGE) // only advice
}
