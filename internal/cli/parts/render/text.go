package render

import (
	"strings"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/encoding/charmap"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// glyphCheck is a canvas that remembers the first text that its font cannot draw.
type glyphCheck struct {
	vg.CanvasWriterTo
	lacking *string
}

func (c glyphCheck) FillString(f font.Face, at vg.Point, text string) {
	if *c.lacking == "" && strings.ContainsFunc(text, func(r rune) bool { return glyphOf(f, r) == 0 }) {
		*c.lacking = text
	}
	c.CanvasWriterTo.FillString(f, at, text)
}

// glyphOf returns 0, the font's empty box, for a character that it lacks.
func glyphOf(f font.Face, r rune) sfnt.GlyphIndex {
	glyph, _ := f.Face.GlyphIndex(nil, r)
	return glyph
}

// pdfText mends the text of gonum's PDF canvas, which embeds its fonts in Windows-1252
// but writes UTF-8. Text beyond that code page, such as Greek, is drawn as outlines.
type pdfText struct{ vg.CanvasWriterTo }

func (c pdfText) FillString(f font.Face, at vg.Point, text string) {
	if western, err := charmap.Windows1252.NewEncoder().String(text); err == nil {
		c.CanvasWriterTo.FillString(f, at, western)
		return
	}
	var path vg.Path
	for k, r := range text {
		path = appendGlyph(path, f, r, vg.Point{X: at.X + f.Width(text[:k]), Y: at.Y})
	}
	c.Fill(path)
}

func appendGlyph(path vg.Path, f font.Face, r rune, origin vg.Point) vg.Path {
	const em = 1 << 10 // large, so that rounding to the font's fixed point does not show
	segments, _ := f.Face.LoadGlyph(nil, glyphOf(f, r), fixed.I(em), nil)
	scale := f.Font.Size / vg.Length(fixed.I(em))
	place := func(p fixed.Point26_6) vg.Point {
		return vg.Point{X: origin.X + scale*vg.Length(p.X), Y: origin.Y - scale*vg.Length(p.Y)}
	}
	var pen vg.Point
	for _, s := range segments {
		switch first, second := place(s.Args[0]), place(s.Args[1]); s.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(first)
			pen = first
		case sfnt.SegmentOpLineTo:
			path.Line(first)
			pen = first
		case sfnt.SegmentOpQuadTo: // PDF has only cubic curves
			path.CubeTo(pen.Add(first.Sub(pen).Scale(2.0/3)), second.Add(first.Sub(second).Scale(2.0/3)), second)
			pen = second
		case sfnt.SegmentOpCubeTo:
			pen = place(s.Args[2])
			path.CubeTo(first, second, pen)
		}
	}
	return path
}
