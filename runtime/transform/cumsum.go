package transform

import "github.com/proxgen/proxgen/runtime/num"

// Cumsum sets dst to the running sums along the middle axis of an array of the shape [outer, length, inner].
func Cumsum[D, S num.Float](dst []D, x []S, outer, length, inner int) {
	runningSums(dst, x, outer, length, inner, 0, inner)
}

// CumsumAdjoint runs the sums from the end.
func CumsumAdjoint[D, S num.Float](dst []D, y []S, outer, length, inner int) {
	runningSums(dst, y, outer, length, inner, (length-1)*inner, -inner)
}

func runningSums[D, S num.Float](dst []D, x []S, outer, length, inner, first, stride int) {
	for line := range outer * inner {
		at, sum := line/inner*length*inner+line%inner+first, 0.0
		for range length {
			sum += float64(x[at])
			dst[at], at = D(sum), at+stride
		}
	}
}
