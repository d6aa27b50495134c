package dataio

import "unsafe"

type element interface{ byte | int32 | float64 }

// allocate is make for arrays that may be large and are about to be filled.
// With small pages, the faults would take longer than the reading.
func allocate[T element](n int) []T {
	values := make([]T, n)
	if memory := bytesOf(values); len(memory) >= 4<<20 {
		useHugePages(memory)
	}
	return values
}

// bytesOf views values as their bytes, so that a file can be read straight into them.
func bytesOf[T element](values []T) []byte {
	var v T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), int(unsafe.Sizeof(v))*len(values))
}
