package dataio

import (
	"bytes"
	"encoding/binary"
)

// An orientation is Exif's code, 1 to 8, for how a camera was held.
type orientation int

const upright orientation = 1

func (o orientation) size(height, width int) (int, int) {
	if o > 4 {
		return width, height
	}
	return height, width
}

// source returns the stored pixel for row i and column j of the upright image.
func (o orientation) source(i, j, height, width int) (y, x int) {
	if o == 3 || o == 4 || o == 7 || o == 8 {
		i = height - 1 - i
	}
	if o == 2 || o == 3 || o == 6 || o == 7 {
		j = width - 1 - j
	}
	return o.size(i, j)
}

// orientationOf looks through a JPEG file's segments, up to the pixels.
func orientationOf(data []byte) orientation {
	const startOfScan, app1 = 0xda, 0xe1
	for s := data[2:]; len(s) >= 4 && s[0] == 0xff && s[1] != startOfScan; {
		end := 2 + int(binary.BigEndian.Uint16(s[2:]))
		if end < 4 || end > len(s) {
			break
		}
		if tiff, ok := bytes.CutPrefix(s[4:end], []byte("Exif\x00\x00")); ok && s[1] == app1 {
			return orientationTag(tiff)
		}
		s = s[end:]
	}
	return upright
}

func orientationTag(tiff []byte) orientation {
	const tag, entrySize = 0x0112, 12
	if len(tiff) < 8 {
		return upright
	}
	var order binary.ByteOrder = binary.BigEndian
	if tiff[0] == 'I' {
		order = binary.LittleEndian
	}
	directory := int64(order.Uint32(tiff[4:]))
	if directory+2 > int64(len(tiff)) {
		return upright
	}
	entries := tiff[directory+2:]
	for n := order.Uint16(tiff[directory:]); n > 0 && len(entries) >= entrySize; n-- {
		if value := order.Uint16(entries[8:]); order.Uint16(entries) == tag && value >= 1 && value <= 8 {
			return orientation(value)
		}
		entries = entries[entrySize:]
	}
	return upright
}
