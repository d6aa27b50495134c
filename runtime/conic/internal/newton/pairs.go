package newton

import (
	"github.com/proxgen/proxgen/runtime/internal/unchecked"
)

// subtractPairs takes each sparse early row's outer product off the Schur complement.
func (s *System) subtractPairs() {
	schur, slots, values := unchecked.Of(s.schur), s.pairSlots, s.values
	for _, r := range s.runs {
		if inverse := s.inverse[r.first:][:r.count]; r.degree <= 4 {
			subtractShort(schur, inverse, values, slots, r.degree)
		} else {
			subtractLong(schur, inverse, values, slots, r.degree)
		}
		values, slots = values[r.count*r.degree:], slots[r.count*r.degree*(r.degree+1)/2:]
	}
}

func subtractShort(schur vector, inverse, values []float64, slots []uint32, degree int) {
	switch n := len(inverse); degree {
	case 1:
		v, at := values[:n], slots[:n]
		for e, d := range inverse {
			schur[at[e]] -= d * v[e] * v[e]
		}
	case 2:
		vs, places := unchecked.Rows[[2]float64](values, n), unchecked.Rows[[3]uint32](slots, n)
		for e, d := range inverse {
			a, b, at := vs[e][0], vs[e][1], &places[e]
			schur[at[0]] -= d * a * a
			schur[at[1]] -= d * a * b
			schur[at[2]] -= d * b * b
		}
	case 3:
		vs, places := unchecked.Rows[[3]float64](values, n), unchecked.Rows[[6]uint32](slots, n)
		for e, d := range inverse {
			a, b, c, at := vs[e][0], vs[e][1], vs[e][2], &places[e]
			schur[at[0]] -= d * a * a
			schur[at[1]] -= d * a * b
			schur[at[2]] -= d * a * c
			schur[at[3]] -= d * b * b
			schur[at[4]] -= d * b * c
			schur[at[5]] -= d * c * c
		}
	case 4:
		vs, places := unchecked.Rows[[4]float64](values, n), unchecked.Rows[[10]uint32](slots, n)
		for e, d := range inverse {
			a, b, c, w, at := vs[e][0], vs[e][1], vs[e][2], vs[e][3], &places[e]
			schur[at[0]] -= d * a * a
			schur[at[1]] -= d * a * b
			schur[at[2]] -= d * a * c
			schur[at[3]] -= d * a * w
			schur[at[4]] -= d * b * b
			schur[at[5]] -= d * b * c
			schur[at[6]] -= d * b * w
			schur[at[7]] -= d * c * c
			schur[at[8]] -= d * c * w
			schur[at[9]] -= d * w * w
		}
	}
}

// subtractLong takes two rows of each triangle at a time.
func subtractLong(schur vector, inverse, values []float64, slots []uint32, degree int) {
	v, at := unchecked.Of(values), unchecked.Of(slots)
	var row, end, first uint32
	for _, d := range inverse {
		for end += uint32(degree); row+1 < end; row += 2 {
			t, u, rest := d*v[row], d*v[row+1], end-row-1
			schur[at[first]] -= t * v[row]
			for q := row + 1; q < end; q++ {
				first++
				w := v[q]
				schur[at[first]] -= t * w
				schur[at[first+rest]] -= u * w
			}
			first += rest + 1
		}
		if row < end {
			schur[at[first]] -= d * v[row] * v[row]
			row, first = row+1, first+1
		}
	}
}
