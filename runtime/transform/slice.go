package transform

import "github.com/proxgen/proxgen/runtime/num"

// Slice takes from an array of the shape [outer, length, inner] the slices along its
// middle axis from start on, step apart, until dst is full.
func Slice[D, S num.Float](dst []D, x []S, outer, length, inner, start, step int) {
	count := len(dst) / (outer * inner)
	runs, run := runsOf(count, inner, step)
	for o := range outer {
		to, from := o*count*inner, (o*length+start)*inner
		for range runs {
			for i, v := range x[from:][:run] {
				dst[to+i] = D(v)
			}
			to, from = to+run, from+step*inner
		}
	}
}

// SliceAdjoint puts the slices y back in their places, with zeros between.
func SliceAdjoint[D, S num.Float](dst []D, y []S, outer, length, inner, start, step int) {
	clear(dst)
	count := len(y) / (outer * inner)
	runs, run := runsOf(count, inner, step)
	for o := range outer {
		from, to := o*count*inner, (o*length+start)*inner
		for range runs {
			for i, v := range y[from:][:run] {
				dst[to+i] = D(v)
			}
			from, to = from+run, to+step*inner
		}
	}
}

// runsOf returns how many unbroken runs of elements some slices are, and how long each is.
func runsOf(count, inner, step int) (runs, length int) {
	if step == 1 {
		return 1, count * inner
	}
	return count, inner
}
