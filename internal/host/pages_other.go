//go:build !linux

package host

import "unsafe"

func preferHugePages([]byte)                {}
func startOnHugePages() []byte              { return nil }
func preferHugeHeap(unsafe.Pointer, uint64) {}
