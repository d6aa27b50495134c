package groups

import "github.com/proxgen/proxgen/runtime/num"

// Gather copies the groups of x one after another into dst, which has
// l.Total() elements and must not overlap x.
func Gather[D, S num.Float](dst []D, l *Layout, x []S) {
	dst = dst[:len(l.Member)]
	for k, m := range l.Member {
		dst[k] = D(x[m])
	}
}

// Scatter is the adjoint of [Gather]: it sets each element of dst to the sum of
// its copies in y. dst must not overlap y.
func Scatter[D, S num.Float](dst []D, l *Layout, y []S) {
	clear(dst[:l.Size])
	y = y[:len(l.Member)]
	for k, m := range l.Member {
		dst[m] = D(float64(dst[m]) + float64(y[k]))
	}
}

// ZeroWhere zeroes in x each group whose copy in the gathered vector is all zero.
func ZeroWhere[D, S num.Float](x []D, l *Layout, packed []S) {
nextGroup:
	for g := range l.Count() {
		for _, v := range packed[l.Start[g]:l.Start[g+1]] {
			if v != 0 {
				continue nextGroup
			}
		}
		for _, m := range l.Group(g) {
			x[m] = 0
		}
	}
}
