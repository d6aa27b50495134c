//go:build !linux

package host

import "unsafe"

func preferHugePages([]byte)                {}
func startOnHugePages()                     {}
func preferHugeHeap(unsafe.Pointer, uint64) {}
