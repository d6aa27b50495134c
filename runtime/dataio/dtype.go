package dataio

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unsafe"
)

// A dtype is one of NumPy's real element types.
type dtype struct {
	kind    byte // 'f', 'i', 'u' or 'b'
	size    int
	swapped bool // the file's byte order is not this machine's
}

func parseDtype(descr string) (dtype, error) {
	little := binary.NativeEndian.Uint16([]byte{1, 0}) == 1
	switch code := strings.TrimLeft(descr, "<>|="); code {
	case "f2", "f4", "f8", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "b1":
		size, err := strconv.Atoi(code[1:])
		return dtype{code[0], size, descr[0] == '>' && little || descr[0] == '<' && !little}, err
	case "c8", "c16", "c32":
		return dtype{}, fmt.Errorf("the array is complex (%s); save its real part or its modulus", descr)
	}
	return dtype{}, fmt.Errorf("the array has the element type %s; save it with astype(float)", quote(descr))
}

// read fills dst with the next elements of r.
func (d dtype) read(dst []float64, r io.Reader) error {
	if d == (dtype{kind: 'f', size: 8}) {
		_, err := io.ReadFull(r, bytesOf(dst))
		return err
	}
	const chunk = 1 << 14
	aligned := make([]float64, min(chunk, len(dst)))
	for part := range slices.Chunk(dst, chunk) {
		raw := bytesOf(aligned)[:len(part)*d.size]
		if _, err := io.ReadFull(r, raw); err != nil {
			return err
		}
		if d.swapped {
			for element := range slices.Chunk(raw, d.size) {
				slices.Reverse(element)
			}
		}
		d.convert(part, raw)
	}
	return nil
}

func (d dtype) convert(dst []float64, raw []byte) {
	switch d.swapped = false; d {
	case dtype{kind: 'f', size: 8}:
		widen[float64](dst, raw)
	case dtype{kind: 'f', size: 4}:
		widen[float32](dst, raw)
	case dtype{kind: 'f', size: 2}:
		for i := range dst {
			dst[i] = halfFloat(binary.NativeEndian.Uint16(raw[2*i:]))
		}
	case dtype{kind: 'i', size: 8}:
		widen[int64](dst, raw)
	case dtype{kind: 'i', size: 4}:
		widen[int32](dst, raw)
	case dtype{kind: 'i', size: 2}:
		widen[int16](dst, raw)
	case dtype{kind: 'i', size: 1}:
		widen[int8](dst, raw)
	case dtype{kind: 'u', size: 8}:
		widen[uint64](dst, raw)
	case dtype{kind: 'u', size: 4}:
		widen[uint32](dst, raw)
	case dtype{kind: 'u', size: 2}:
		widen[uint16](dst, raw)
	default:
		widen[uint8](dst, raw)
	}
}

func widen[T float32 | float64 | int8 | int16 | int32 | int64 | uint8 | uint16 | uint32 | uint64](dst []float64, raw []byte) {
	for i, v := range unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(raw))), len(dst)) {
		dst[i] = float64(v)
	}
}

// halfFloat decodes IEEE 754 binary16, subnormal values included.
func halfFloat(h uint16) float64 {
	sign, exponent, fraction := 1-2*float64(h>>15), int(h>>10&31), float64(h&1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return sign * math.Inf(1)
	}
	return math.NaN()
}

// readTransposed fills row-major dst from column-major elements. It reads a
// few slabs of the last axis at a time, so that it writes whole cache lines
// and needs no second copy of the array.
func (d dtype) readTransposed(dst []float64, r io.Reader, shape []int) error {
	rows, last := shape[0], shape[len(shape)-1]
	slab := len(dst) / last
	middle := slab / rows
	step := min(16, (last+15)/16)
	buffer := make([]float64, step*slab)
	for k := 0; k < last; k += step {
		count := min(step, last-k)
		if err := d.read(buffer[:count*slab], r); err != nil {
			return err
		}
		for j := range middle {
			for i := range rows {
				out := dst[(i*middle+j)*last+k:][:count]
				for c := range out {
					out[c] = buffer[c*slab+j*rows+i]
				}
			}
		}
	}
	return nil
}
