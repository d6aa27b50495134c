//go:build (amd64 || arm64) && !purego && !race

package unchecked

import "unsafe"

// View is an array so long that the compiler sees that every uint32 is within it.
type View[T any] = *[1 << 32]T

// Of returns a view of v. Its length means nothing.
func Of[T any](v []T) View[T] { return View[T](unsafe.Pointer(unsafe.SliceData(v))) }
