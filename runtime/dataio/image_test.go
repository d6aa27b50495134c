package dataio

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/proxgen/proxgen/runtime/matrix"
)

func pngOf(img image.Image) string {
	var b strings.Builder
	png.Encode(&b, img)
	return b.String()
}

func TestPNG(t *testing.T) {
	r := image.Rect(0, 0, 2, 1)
	grey, colour := []int{1, 2}, []int{1, 2, 3}
	for name, c := range map[string]struct {
		img    image.Image
		shape  []int
		values []float64
		note   string
	}{
		"grey":         {&image.Gray{Pix: []byte{51, 255}, Stride: 2, Rect: r}, grey, []float64{0.2, 1}, ""},
		"16 bits":      {&image.Gray16{Pix: []byte{0, 1, 255, 255}, Stride: 4, Rect: r}, grey, []float64{1.0 / 65535, 1}, ""},
		"grey palette": {&image.Paletted{Pix: []byte{1, 0}, Stride: 2, Rect: r, Palette: color.Palette{color.Black, color.White}}, grey, []float64{1, 0}, ""},
		"colour":       {&image.RGBA{Pix: []byte{255, 0, 51, 255, 0, 102, 0, 255}, Stride: 8, Rect: r}, colour, []float64{1, 0, 0.2, 0, 0.4, 0}, ""},
		"transparent":  {&image.NRGBA{Pix: []byte{255, 0, 51, 0, 0, 102, 0, 9}, Stride: 8, Rect: r}, colour, []float64{1, 0, 0.2, 0, 0.4, 0}, "transparency"},
	} {
		t.Run(name, func(t *testing.T) {
			table := mustRead(t, "misnamed.jpg", pngOf(c.img), Options{})
			equal(t, "image", table.Array, &matrix.Array[float64]{Shape: c.shape, Data: c.values})
			wantNote(t, table, c.note)
		})
	}
}

func TestColourJPEGAndGrey(t *testing.T) {
	var b strings.Builder
	if err := jpeg.Encode(&b, &image.RGBA{Pix: []byte{204, 102, 51, 255}, Stride: 4, Rect: image.Rect(0, 0, 1, 1)}, &jpeg.Options{Quality: 100}); err != nil {
		t.Fatal(err)
	}
	table := mustRead(t, "a", b.String(), Options{})
	if want := []float64{0.8, 0.4, 0.2}; !cmp.Equal(table.Array.Data, want, cmpopts.EquateApprox(0, 0.01)) {
		t.Errorf("got %v, want %v", table.Array.Data, want)
	}
	table.ToGrey()
	equal(t, "shape", table.Shape(), []int{1, 1})
	wantNote(t, table, "grey")
	if got, want := table.Array.Data[0], 0.299*0.8+0.587*0.4+0.114*0.2; math.Abs(got-want) > 0.01 {
		t.Errorf("grey is %v, want %v", got, want)
	}
}

func TestPhotographsAreTurnedUpright(t *testing.T) {
	want := mustReadFile(t, "testdata/upright.png", Options{}).Array
	for code := 2; code <= 8; code++ {
		got := mustReadFile(t, fmt.Sprintf("testdata/turned_%d.jpg", code), Options{}).Array
		if !cmp.Equal(got, want, cmpopts.EquateApprox(0, 0.01)) {
			t.Errorf("orientation %d gives another image, of shape %v", code, got.Shape)
		}
	}
}

func TestImageRefusals(t *testing.T) {
	small := pngOf(image.NewGray(image.Rect(0, 0, 2, 2)))
	huge := []byte(small)
	binary.BigEndian.PutUint64(huge[16:], 20000<<32|20000)
	binary.BigEndian.PutUint32(huge[29:], crc32.ChecksumIEEE(huge[12:29]))
	testRefusals(t, ".png", []refusal{
		{"claim without bytes", string(huge), Options{}, "claims 20000 by 20000"},
		{"cut short", small[:len(small)-20], Options{}, "damaged"},
		{"GIF", "GIF89a", Options{}, "convert it to PNG"},
	})
}
