package cone

import "math"

// A point of a cone is a head, and then a tail whose norm is at most the head.

func dot(a, b []float64) (sum float64) {
	for i, v := range a {
		sum += v * b[i]
	}
	return sum
}

func norm(v []float64) float64 { return math.Sqrt(dot(v, v)) }

// depth is the root of head² - |tail|², kept above its own rounding.
func depth(x []float64) float64 {
	tail := norm(x[1:])
	return math.Sqrt(max(x[0]-tail, 1e-17*x[0]) * (x[0] + tail))
}

// boost multiplies x by factor and by the hyperbolic rotation that takes the axis
// to w, whose depth is 1. A sign of -1 gives the inverse rotation.
func boost(x, w []float64, sign, factor float64) {
	along := sign * dot(w[1:], x[1:])
	shift := sign * (x[0] + along/(1+w[0]))
	x[0] = factor * (w[0]*x[0] + along)
	for i := 1; i < len(x); i++ {
		x[i] = factor * (x[i] + shift*w[i])
	}
}

// multiply sets a to its Jordan product with b.
func multiply(a, b []float64) {
	head := dot(a, b)
	for i := 1; i < len(a); i++ {
		a[i] = a[0]*b[i] + b[0]*a[i]
	}
	a[0] = head
}

// divide undoes a Jordan product with v, whose squared depth is given.
func divide(x, v []float64, squaredDepth float64) {
	x[0] = (v[0]*x[0] - dot(v[1:], x[1:])) / squaredDepth
	for i := 1; i < len(x); i++ {
		x[i] = (x[i] - x[0]*v[i]) / v[0]
	}
}

// crowding returns the inverse of the step along d that takes x, of the given depth, to the boundary.
func crowding(x, d []float64, depth float64) float64 {
	head := (x[0]*d[0] - dot(x[1:], d[1:])) / depth
	shift, squares := (head+d[0])/(x[0]+depth), 0.0
	for i := 1; i < len(x); i++ {
		v := d[i] - shift*x[i]
		squares += v * v
	}
	return (math.Sqrt(squares) - head) / depth
}

// setReflector sets h so that I - h h' takes v to a multiple of the first axis, and returns that multiple.
func setReflector(h, v []float64) float64 {
	length := norm(v)
	if !(length > 1e-150) {
		clear(h)
		return 0
	}
	image := -math.Copysign(length, v[0])
	scale := 1 / math.Sqrt(length*(length+math.Abs(v[0])))
	for i := range h {
		h[i] = scale * v[i]
	}
	h[0] -= scale * image
	return image
}

func reflect(x, h []float64) {
	along := dot(h, x)
	for i, v := range h {
		x[i] -= along * v
	}
}

// pair turns the first two elements by 45 degrees, and is its own inverse.
func pair(x []float64) {
	if len(x) > 1 {
		x[0], x[1] = (x[0]+x[1])/math.Sqrt2, (x[0]-x[1])/math.Sqrt2
	}
}
