// Package picture describes plots as plain data, which the command sends to the plotter.
package picture

import "image"

// Figure is panels side by side, and the format to draw them in: png, svg or pdf.
type Figure struct {
	Format string
	Panels []*Panel
}

// Panel is one picture: series over two axes, or an image.
type Panel struct {
	Title  string
	X, Y   Axis
	Series []Series
	Legend Legend
	Image  *image.RGBA
}

// Axis is the range that a panel shows.
type Axis struct {
	Label    string
	Min, Max float64  // Min is above Max while nothing has been added
	Log      bool     // if the range allows it
	Names    []string // of the places 0, 1, 2, in place of numbers
}

// Legend is where the names of the series stand, at the top of a panel.
type Legend uint8

// The places.
const (
	Right Legend = iota
	Left
	Beside // the x axis is lengthened, so that the legend hides nothing
)

// Series is points that are drawn alike. The legend lists it if it has a name.
type Series struct {
	Name   string
	Style  Style
	Colour Colour
	Points []Point
}

// Point is a place in a panel.
type Point struct{ X, Y float64 }

// Style is a way to draw points.
type Style uint8

// The styles.
const (
	Line Style = iota
	Dashes
	Dots
	Bars // from x = 0 to each point
)

// Colour counts through a palette, from 0.
type Colour int

// Grey is for what lies in the background.
const Grey Colour = -1
