package dataio

import (
	"fmt"
	"image"
	"image/png"
	"io"
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/matrix"
)

// writePNG writes 8 bits a channel.
func writePNG(w io.Writer, a matrix.Array[float64]) error {
	bounds := image.Rect(0, 0, a.Shape[1], a.Shape[0])
	if bounds.Empty() {
		return fmt.Errorf("an image cannot have the shape %v", a.Shape)
	}
	channels := len(a.Data) / (bounds.Dx() * bounds.Dy())
	if i := slices.IndexFunc(a.Data, math.IsNaN); i >= 0 {
		return fmt.Errorf("the pixel at [%d, %d] is NaN", i/channels/bounds.Dx(), i/channels%bounds.Dx())
	}
	level := func(v float64) uint8 { return uint8(math.Round(255 * min(max(v, 0), 1))) }
	if channels == 1 {
		grey := image.NewGray(bounds)
		for i, v := range a.Data {
			grey.Pix[i] = level(v)
		}
		return png.Encode(w, grey)
	}
	colour := image.NewRGBA(bounds)
	for i := range len(a.Data) / 3 {
		rgb := a.Data[3*i:]
		copy(colour.Pix[4*i:], []uint8{level(rgb[0]), level(rgb[1]), level(rgb[2]), 255})
	}
	return png.Encode(w, colour)
}
