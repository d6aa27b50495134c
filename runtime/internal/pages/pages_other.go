//go:build !linux

package pages

import "unsafe"

func preferHuge(unsafe.Pointer, uintptr) {}
