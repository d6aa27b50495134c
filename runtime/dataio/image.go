package dataio

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"slices"

	"github.com/proxgen/proxgen/runtime/internal/pages"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// readImage gives [h, w] for a grey image and [h, w, 3] for colour, in [0, 1].
func (t *Table) readImage(s *source) error {
	data, err := s.all()
	if err != nil {
		return err
	}
	img, err := decodeImage(data, t.Format)
	if err != nil {
		return err
	}
	turn := upright
	if t.Format == JPEG {
		if turn = orientationOf(data); turn != upright {
			t.note("the image was turned upright, as its Exif data asks")
		}
	}
	bounds := img.Bounds()
	height, width := turn.size(bounds.Dy(), bounds.Dx())
	shape, channels := []int{height, width, 3}, 3
	if isGrey(img, data) {
		shape, channels = shape[:2], 1
	}
	values, opaque := pages.Make[float64](height*width*channels), true
	for i := range height {
		for j := range width {
			y, x := turn.source(i, j, height, width)
			c := pixel(img, bounds.Min.X+x, bounds.Min.Y+y)
			opaque = opaque && c.A == 0xffff
			rgb := [3]float64{float64(c.R) / 0xffff, float64(c.G) / 0xffff, float64(c.B) / 0xffff}
			copy(values[(i*width+j)*channels:], rgb[:channels])
		}
	}
	if !opaque {
		t.note("the image's transparency was ignored")
	}
	t.Array = &matrix.Array[float64]{Shape: shape, Data: values}
	return nil
}

// decodeImage holds the header's size against the file's before the decoder allocates it.
func decodeImage(data []byte, f Format) (image.Image, error) {
	// At best, deflate packs 1032 bytes of 8 pixels into one; JPEG spends a bit on 64.
	decodeConfig, decode, pixelsPerByte := png.DecodeConfig, png.Decode, 8*1032.0
	if f == JPEG {
		decodeConfig, decode, pixelsPerByte = jpeg.DecodeConfig, jpeg.Decode, 8*64
	}
	damaged := func(err error) error {
		return fmt.Errorf("the image is damaged, or of a kind that cannot be read (%v)", err)
	}
	config, err := decodeConfig(bytes.NewReader(data))
	if err != nil {
		return nil, damaged(err)
	}
	pixels := float64(config.Width) * float64(config.Height)
	if pixels > pixelsPerByte*float64(len(data)) {
		return nil, fmt.Errorf("the image claims %d by %d pixels, more than its %d bytes can hold", config.Width, config.Height, len(data))
	}
	if err := checkMemory(fmt.Sprintf("an image of %d by %d pixels", config.Width, config.Height), 32*pixels); err != nil {
		return nil, err
	}
	img, err := decode(bytes.NewReader(data))
	if err != nil {
		return nil, damaged(err)
	}
	return img, nil
}

func isGrey(img image.Image, data []byte) bool {
	const pngColourType, usesColour = 25, 2
	switch img := img.(type) {
	case *image.Gray, *image.Gray16:
		return true
	case *image.NRGBA, *image.NRGBA64: // also how grey with transparency is decoded
		return data[pngColourType]&usesColour == 0
	case *image.Paletted:
		return !slices.ContainsFunc(img.Palette, func(c color.Color) bool {
			s := color.NRGBAModel.Convert(c).(color.NRGBA)
			return s.R != s.G || s.G != s.B
		})
	}
	return false
}

// pixel returns a colour as stored, not multiplied by its opacity.
func pixel(img image.Image, x, y int) color.NRGBA64 {
	c := color.NRGBA{A: 0xff}
	switch img := img.(type) {
	case *image.Gray:
		c.R = img.GrayAt(x, y).Y
		c.G, c.B = c.R, c.R
	case *image.RGBA: // decoded only from opaque images
		c = color.NRGBA(img.RGBAAt(x, y))
	case *image.NRGBA:
		c = img.NRGBAAt(x, y)
	case *image.YCbCr:
		p := img.YCbCrAt(x, y)
		c.R, c.G, c.B = color.YCbCrToRGB(p.Y, p.Cb, p.Cr)
	case *image.Paletted:
		c = color.NRGBAModel.Convert(img.At(x, y)).(color.NRGBA)
	default:
		return color.NRGBA64Model.Convert(img.At(x, y)).(color.NRGBA64)
	}
	return color.NRGBA64{R: uint16(c.R) * 0x101, G: uint16(c.G) * 0x101, B: uint16(c.B) * 0x101, A: uint16(c.A) * 0x101}
}

// ToGrey turns a colour image into a grey one, [h, w], with the luma weights of
// ITU-R BT.601, and notes it. It leaves any other table as it is.
func (t *Table) ToGrey() {
	if !t.isImage() || len(t.Array.Shape) != 3 {
		return
	}
	grey, coloured := make([]float64, len(t.Array.Data)/3), false
	for i := range grey {
		r, g, b := t.Array.Data[3*i], t.Array.Data[3*i+1], t.Array.Data[3*i+2]
		grey[i] = g + 0.299*(r-g) + 0.114*(b-g) // exact where the channels agree
		coloured = coloured || r != g || b != g
	}
	if coloured {
		t.note("the colour image was turned grey")
	}
	t.Array = &matrix.Array[float64]{Shape: t.Array.Shape[:2:2], Data: grey}
}

func (t *Table) isImage() bool { return t.Format == PNG || t.Format == JPEG }
