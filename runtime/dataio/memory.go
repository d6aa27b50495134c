package dataio

import "unsafe"

type element interface{ byte | int32 | float64 }

// bytesOf views values as their bytes, so that a file can be read straight into them.
func bytesOf[T element](values []T) []byte {
	var v T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), int(unsafe.Sizeof(v))*len(values))
}
