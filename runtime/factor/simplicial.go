package factor

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/unchecked"
)

// simplicial holds the narrow columns of L one by one. They come first, and each
// takes its outer product off the rest at places that are listed in advance.
//
// Columns that do not depend on each other are sorted by length. The loops then
// know their counts, and the processor can work on several columns at once.
type simplicial struct {
	runs    []run
	rows    []uint32 // of each column: its own, and those below. Values lie likewise.
	targets []uint32 // of the products (0,0), (0,1), (1,1), (0,2) ... of each column
}

// run is some consecutive columns that have one length, with their pivots.
type run struct{ count, length int32 }

// sortWindow is how many columns are sorted together. Their part of a vector stays in the cache.
const sortWindow = 2048

// schedule returns the narrow columns in the order of their work: window by
// window, then by height in the tree, and then by length.
func (a *Analysis) schedule(columns []int32) []int32 {
	height, other := make([]int32, len(a.order)), make([]int32, min(len(columns), sortWindow))
	var next []int32
	sortBy := func(dst, src, key []int32) {
		most := int32(0)
		for _, j := range src {
			most = max(most, key[j])
		}
		next = append(next[:0], make([]int32, most+2)...)
		for _, j := range src {
			next[key[j]+1]++
		}
		for k := range most {
			next[k+1] += next[k]
		}
		for _, j := range src {
			dst[next[key[j]]] = j
			next[key[j]]++
		}
	}
	for first := 0; first < len(columns); first += sortWindow {
		window := columns[first:min(first+sortWindow, len(columns))]
		for _, j := range window {
			if p := a.parent[j]; p != none && p <= window[len(window)-1] {
				height[p] = max(height[p], height[j]+1)
			}
		}
		sortBy(other, window, a.count)
		sortBy(window, other[:len(window)], height)
	}
	return columns
}

// factor leaves each column of L in the values, after the inverse of its pivot.
func (s *simplicial) factor(values []float64, p *pivots) {
	rows, all, targets := unchecked.Of(s.rows), unchecked.Of(values), unchecked.Of(s.targets)
	signs, floors := p.signs, p.floors
	var at, next uint32
	for _, r := range s.runs {
		length := uint32(r.length)
		for range r.count {
			k, pivot := int(rows[at]), all[at]
			inverse := 1 / pivot
			if signs == nil || floors == nil {
				inverse = 1 / p.accept(k, pivot)
			} else if size := float64(signs[k]) * pivot; !(size > floors[k] && size >= smallestNormal && size <= math.MaxFloat64) {
				inverse = 1 / p.accept(k, pivot)
			}
			all[at] = inverse
			switch length {
			case 1:
			case 2:
				u := all[at+1]
				all[at+1] = u * inverse
				all[targets[next]] -= u * u * inverse
				next++
			case 3:
				u, w := all[at+1], all[at+2]
				l, m := u*inverse, w*inverse
				all[at+1], all[at+2] = l, m
				all[targets[next]] -= l * u
				all[targets[next+1]] -= l * w
				all[targets[next+2]] -= m * w
				next += 3
			default:
				next = subtractOuter(all, values[at+1:at+length], targets, next, inverse)
			}
			at += length
		}
		if !p.spend(int(r.count) * int(length) * int(length)) {
			return
		}
	}
}

// subtractOuter scales a column, takes its outer product off the values at the targets
// from next on, and returns where those end. It takes two rows of the triangle at a time.
func subtractOuter(values unchecked.View[float64], v []float64, targets unchecked.View[uint32], next uint32, inverse float64) uint32 {
	b := len(v) & 1
	if b == 1 {
		u := v[0]
		v[0] = u * inverse
		values[targets[next]] -= v[0] * u
		next++
	}
	for ; b+1 < len(v); b += 2 {
		u, w, below := v[b], v[b+1], uint32(b+1)
		v[b], v[b+1] = u*inverse, w*inverse
		for _, l := range v[:b+1] {
			values[targets[next]] -= l * u
			values[targets[next+below]] -= l * w
			next++
		}
		values[targets[next+below]] -= v[b+1] * w
		next += below + 1
	}
	return next
}

// forward solves with L for the narrow columns, and takes their share off the rest of the vector.
func (s *simplicial) forward(all, vector []float64) {
	rows, values, x, at := unchecked.Of(s.rows), unchecked.Of(all), unchecked.Of(vector), uint32(0)
	for _, r := range s.runs {
		length := uint32(r.length)
		end := at + uint32(r.count)*length
		switch length {
		case 1:
		case 2:
			for ; at < end; at += 2 {
				x[rows[at+1]] -= values[at+1] * x[rows[at]]
			}
		case 3:
			for ; at < end; at += 3 {
				t := x[rows[at]]
				x[rows[at+1]] -= values[at+1] * t
				x[rows[at+2]] -= values[at+2] * t
			}
		default:
			for at < end {
				t, last := x[rows[at]], at+length-1
				for at++; at < last; at += 2 {
					x[rows[at]] -= values[at] * t
					x[rows[at+1]] -= values[at+1] * t
				}
				if at == last {
					x[rows[at]] -= values[at] * t
					at++
				}
			}
		}
		at = end
	}
}

// backward solves with D L' for the narrow columns, given the rest of the vector.
func (s *simplicial) backward(all, vector []float64) {
	rows, values, x, at := unchecked.Of(s.rows), unchecked.Of(all), unchecked.Of(vector), uint32(len(s.rows))
	for k := len(s.runs) - 1; k >= 0; k-- {
		length := uint32(s.runs[k].length)
		first := at - uint32(s.runs[k].count)*length
		// The nearest row was solved last, so it is used last.
		switch length {
		case 2:
			for at > first {
				at -= 2
				x[rows[at]] = x[rows[at]]*values[at] - values[at+1]*x[rows[at+1]]
			}
		case 3:
			for at > first {
				at -= 3
				x[rows[at]] = x[rows[at]]*values[at] - values[at+2]*x[rows[at+2]] - values[at+1]*x[rows[at+1]]
			}
		default:
			for at > first {
				q := at - 1
				at -= length
				even, odd := x[rows[at]]*values[at], 0.0
				for ; q > at+1; q -= 2 {
					odd -= values[q] * x[rows[q]]
					even -= values[q-1] * x[rows[q-1]]
				}
				if q > at {
					odd -= values[q] * x[rows[q]]
				}
				x[rows[at]] = even + odd
			}
		}
	}
}
