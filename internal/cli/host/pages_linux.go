package host

import (
	"bytes"
	"os"
	"sync"
	"syscall"
	"unsafe"
)

const (
	hugePage     = 2 << 20
	madvCollapse = 25 // since Linux 6.1
)

// hasHugePages reports whether the system gives them to those who ask. Collapsing would not ask it.
var hasHugePages = sync.OnceValue(func() bool {
	setting, err := os.ReadFile("/sys/kernel/mm/transparent_hugepage/enabled")
	return err == nil && !bytes.Contains(setting, []byte("[never]"))
})

// preferHugePages advises on the bytes before and after an object of the heap, which
// is one range. Both calls skip what is not mapped, and may fail.
func preferHugePages(object unsafe.Pointer, before, after uint64) {
	if !hasHugePages() {
		return
	}
	start, end := (uintptr(object)-min(uintptr(before), uintptr(object)))&^(hugePage-1), uintptr(object)+uintptr(after)
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, start, end-start, syscall.MADV_HUGEPAGE)
	// Where one small page is in use, its neighbours would be small too.
	for page := start; page < end; page += hugePage {
		_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, page, hugePage, madvCollapse)
	}
}
