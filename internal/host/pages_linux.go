package host

import (
	"syscall"
	"unsafe"
)

const (
	hugePage     = 2 << 20
	madvCollapse = 25 // since Linux 6.1
)

// preferHugePages advises on a heap of at most the given size, which is one range
// around any object in it. Both calls skip what is not mapped, and may fail.
func preferHugePages(object unsafe.Pointer, size uint64) {
	start := (uintptr(object) - min(uintptr(size), uintptr(object))) &^ (hugePage - 1)
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, start, 2*uintptr(size)+hugePage, syscall.MADV_HUGEPAGE)
	// Where one small page is in use, its neighbours would be small too.
	for page := start; page < uintptr(object)+uintptr(size); page += hugePage {
		_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, page, hugePage, madvCollapse)
	}
}
