package host

import (
	"bytes"
	"os"
	"sync"
	"syscall"
	"unsafe"
)

const (
	hugePage          = 2 << 20
	madvPopulateWrite = 23 // since Linux 5.14
	madvCollapse      = 25 // since Linux 6.1
)

// hasHugePages reports whether the system gives them to those who ask. Collapsing would not ask it.
var hasHugePages = sync.OnceValue(func() bool {
	setting, err := os.ReadFile("/sys/kernel/mm/transparent_hugepage/enabled")
	return err == nil && !bytes.Contains(setting, []byte("[never]"))
})

// adviseHugePages advises on the bytes before and after an object of the heap, which
// is one range, and returns that range. The call skips what is not mapped, and may fail.
func adviseHugePages(object unsafe.Pointer, before, after uint64) (start, end uintptr) {
	start, end = (uintptr(object)-min(uintptr(before), uintptr(object)))&^(hugePage-1), uintptr(object)+uintptr(after)
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, start, end-start, syscall.MADV_HUGEPAGE)
	return start, end
}

// preferHugePages is adviseHugePages for memory that may be in use already.
func preferHugePages(object unsafe.Pointer, before, after uint64) {
	if !hasHugePages() {
		return
	}
	start, end := adviseHugePages(object, before, after)
	// Where one small page is in use, its neighbours would be small too.
	for page := start; page < end; page += hugePage {
		_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, page, hugePage, madvCollapse)
	}
}

// populate has the system clear the huge pages of a range, up to the first that is not mapped. It changes no content.
func populate(start, end uintptr) {
	for page := start; page < end && hasHugePages(); page += hugePage {
		if _, _, err := syscall.Syscall(syscall.SYS_MADVISE, page, hugePage, madvPopulateWrite); err != 0 {
			return
		}
	}
}
