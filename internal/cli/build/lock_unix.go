//go:build unix

package build

import (
	"os"
	"syscall"
)

// lock waits until no other process holds the file. Where that cannot be had, each builds for itself.
func lock(path string) (unlock func()) {
	f, err := os.OpenFile(path, os.O_CREATE|os.O_RDWR, 0o666)
	if err != nil {
		return func() {}
	}
	_ = syscall.Flock(int(f.Fd()), syscall.LOCK_EX)
	return func() {
		os.Remove(path)
		f.Close()
	}
}
