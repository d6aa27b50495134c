//go:build !linux

package host

import "unsafe"

func preferHugePages(unsafe.Pointer, uint64, uint64) {}

func adviseHugePages(unsafe.Pointer, uint64, uint64) (start, end uintptr) { return 0, 0 }

func populate(start, end uintptr) {}
