package transform

import "github.com/proxgen/proxgen/runtime/num"

// Sum adds up x, of shape [outer, length, inner], along its middle axis. The
// operator norm is the root of length.
func Sum[D, S num.Float](dst []D, x []S, outer, length, inner int) {
	if inner == 1 {
		for o := range outer {
			sum := 0.0
			for _, v := range x[o*length:][:length] {
				sum += float64(v)
			}
			dst[o] = D(sum)
		}
		return
	}
	var buffer [128]float64
	for o := range outer {
		for first := 0; first < inner; first += len(buffer) {
			sums := buffer[:min(len(buffer), inner-first)]
			clear(sums)
			for k := range length {
				for i, v := range x[(o*length+k)*inner+first:][:len(sums)] {
					sums[i] += float64(v)
				}
			}
			num.Convert(dst[o*inner+first:][:len(sums)], sums)
		}
	}
}

// SumAdjoint repeats y, of shape [outer, inner], along a new middle axis.
func SumAdjoint[D, S num.Float](dst []D, y []S, outer, length, inner int) {
	// Going backwards leaves what is still to be read intact, if dst is y.
	for o := outer - 1; o >= 0; o-- {
		row, slab := y[o*inner:][:inner], dst[o*length*inner:][:length*inner]
		if inner == 1 {
			value := D(row[0])
			for k := range slab {
				slab[k] = value
			}
			continue
		}
		for k := range length {
			num.Convert(slab[k*inner:][:inner], row)
		}
	}
}
