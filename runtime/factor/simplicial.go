package factor

import "math"

// simplicial holds the narrow columns of L one by one. They come first, and each
// takes its outer product off the rest at places that are listed in advance.
//
// Columns that do not depend on each other are sorted by length. The loops then
// know their counts, and the processor can work on several columns at once.
type simplicial struct {
	runs    []run
	rows    []int32 // of each column: its own, and those below. Values lie likewise.
	targets []int32 // of the products (0,0), (0,1), (1,1), (0,2) ... of each column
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
	rows, targets, column := s.rows, s.targets, values
	signs, floors := p.signs, p.floors
	for _, r := range s.runs {
		length := int(r.length)
		for range r.count {
			k, v := int(rows[0]), column[:length]
			inverse := 1 / v[0]
			if signs == nil || floors == nil {
				inverse = 1 / p.accept(k, v[0])
			} else if size := float64(signs[k]) * v[0]; !(size > floors[k] && size >= smallestNormal && size <= math.MaxFloat64) {
				inverse = 1 / p.accept(k, v[0])
			}
			v[0] = inverse
			switch length {
			case 1:
			case 2:
				u := v[1]
				v[1] = u * inverse
				values[targets[0]] -= u * u * inverse
				targets = targets[1:]
			case 3:
				u, w, at := v[1], v[2], targets[:3]
				l, m := u*inverse, w*inverse
				v[1], v[2] = l, m
				values[at[0]] -= l * u
				values[at[1]] -= l * w
				values[at[2]] -= m * w
				targets = targets[3:]
			default:
				targets = subtractOuter(values, v[1:], targets, inverse)
			}
			rows, column = rows[length:], column[length:]
		}
		if !p.spend(int(r.count) * length * length) {
			return
		}
	}
}

// subtractOuter scales a column, takes its outer product off the values, and returns
// the targets that are left. It takes two rows of the triangle at a time.
func subtractOuter(values, v []float64, targets []int32, inverse float64) []int32 {
	b := len(v) & 1
	if b == 1 {
		u := v[0]
		v[0] = u * inverse
		values[targets[0]] -= v[0] * u
		targets = targets[1:]
	}
	for ; b+1 < len(v); b += 2 {
		u, w := v[b], v[b+1]
		v[b], v[b+1] = u*inverse, w*inverse
		first, second := targets[:b+1], targets[b+1:][:b+2]
		for a, l := range v[:b+1] {
			values[first[a]] -= l * u
			values[second[a]] -= l * w
		}
		values[second[b+1]] -= v[b+1] * w
		targets = targets[2*b+3:]
	}
	return targets
}

// forward solves with L for the narrow columns, and takes their share off the rest of x.
func (s *simplicial) forward(values, x []float64) {
	rows, at := s.rows, 0
	values = values[:len(rows)]
	for _, r := range s.runs {
		length := int(r.length)
		end := at + int(r.count)*length
		switch length {
		case 1:
		case 2:
			for ; at < end; at += 2 {
				i, v := rows[at:at+2:at+2], values[at:at+2:at+2]
				x[i[1]] -= v[1] * x[i[0]]
			}
		case 3:
			for ; at < end; at += 3 {
				i, v := rows[at:at+3:at+3], values[at:at+3:at+3]
				t := x[i[0]]
				x[i[1]] -= v[1] * t
				x[i[2]] -= v[2] * t
			}
		default:
			for ; at < end; at += length {
				t, i := x[rows[at]], rows[at+1:at+length]
				for q, l := range values[at+1:][:len(i)] {
					x[i[q]] -= l * t
				}
			}
		}
		at = end
	}
}

// backward solves with D L' for the narrow columns, given the rest of x.
func (s *simplicial) backward(values, x []float64) {
	rows, at := s.rows, len(s.rows)
	values = values[:len(rows)]
	for k := len(s.runs) - 1; k >= 0; k-- {
		length := int(s.runs[k].length)
		first := at - int(s.runs[k].count)*length
		// The nearest row was solved last, so it is used last.
		switch length {
		case 2:
			for ; at > first; at -= 2 {
				i, v := rows[at-2:at:at], values[at-2:at:at]
				x[i[0]] = x[i[0]]*v[0] - v[1]*x[i[1]]
			}
		case 3:
			for ; at > first; at -= 3 {
				i, v := rows[at-3:at:at], values[at-3:at:at]
				x[i[0]] = x[i[0]]*v[0] - v[2]*x[i[2]] - v[1]*x[i[1]]
			}
		default:
			for ; at > first; at -= length {
				i := rows[at-length : at]
				v := values[at-length:][:len(i)]
				even, odd, q := x[i[0]]*v[0], 0.0, len(i)-1
				for ; q > 1; q -= 2 {
					odd -= v[q] * x[i[q]]
					even -= v[q-1] * x[i[q-1]]
				}
				if q == 1 {
					odd -= v[1] * x[i[1]]
				}
				x[i[0]] = even + odd
			}
		}
	}
}
