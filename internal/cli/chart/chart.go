// Package chart decides what the plots of solves, paths and fits show.
package chart

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/proxgen/proxgen/internal/cli/parts/picture"
	"github.com/proxgen/proxgen/runtime/num"
)

const mostPoints = 20000 // more are thinned

// Panel is one picture.
type Panel = *picture.Panel

// Format returns the format of a plot's file.
func Format(file string) string { return strings.ToLower(strings.TrimPrefix(filepath.Ext(file), ".")) }

// CheckFormat reports whether a plot can be written to file.
func CheckFormat(file string) error {
	if !slices.Contains([]string{"png", "svg", "pdf"}, Format(file)) {
		return fmt.Errorf("%s: a plot can be written as .png, .svg or .pdf", file)
	}
	return nil
}

func newPanel(title, x, y string) Panel {
	empty := func(label string) picture.Axis {
		return picture.Axis{Label: label, Min: math.Inf(1), Max: math.Inf(-1)}
	}
	return &picture.Panel{Title: title, X: empty(x), Y: empty(y)}
}

// points collects the finite ones among n points.
func points(n int, at func(i int) (x, y float64)) []picture.Point {
	var all []picture.Point
	for i := 0; i < n; i += 1 + n/mostPoints {
		if x, y := at(i); num.Finite(x) && num.Finite(y) {
			all = append(all, picture.Point{X: x, Y: y})
		}
	}
	return all
}

func segment(x0, y0, x1, y1 float64) []picture.Point {
	return []picture.Point{{X: x0, Y: y0}, {X: x1, Y: y1}}
}

// add draws the points, and widens the axes to hold them.
func add(p Panel, name string, style picture.Style, colour picture.Colour, points []picture.Point) {
	for _, point := range points {
		p.X.Min, p.X.Max = min(p.X.Min, point.X), max(p.X.Max, point.X)
		p.Y.Min, p.Y.Max = min(p.Y.Min, point.Y), max(p.Y.Max, point.Y)
	}
	if len(points) > 0 {
		p.Series = append(p.Series, picture.Series{Name: shortened(name), Style: style, Colour: colour, Points: points})
	}
}

// shortened keeps a name from crowding out the picture. Names often differ at their ends.
func shortened(name string) string {
	const most = 32
	if letters := []rune(name); len(letters) > most {
		return string(letters[:most/2-1]) + "…" + string(letters[len(letters)-most/2:])
	}
	return name
}
