package basis

import "github.com/proxgen/proxgen/runtime/num"

// element returns element (j, k) of origin + turn w.
func element[T, W num.Float](c *Change[T], w []W, j, k int) (x total) {
	if len(c.origin) > 0 {
		x.add(c.origin[j])
	}
	if len(c.turn) == 0 {
		x.add(float64(w[j*c.width+k]))
		return x
	}
	_, cols := c.rows.size()
	for l, entry := range c.turn[j*cols:][:cols] {
		x.addProduct(entry, float64(w[l*c.width+k]))
	}
	return x
}

// offset returns level - mean' x for column k of the user's x.
func (c *Change[T]) offset(x []T, k int) (sum total) {
	if len(c.level) > 0 {
		sum.add(c.level[k])
	}
	for j, mean := range c.mean {
		sum.addProduct(-mean, float64(x[j*c.width+k]))
	}
	return sum
}

// toUser sets dst from the solver's point. The intercept follows the rounded x, and so makes up for much of its rounding.
func toUser[T, W num.Float](c *Change[T], dst point[T], w, intercept []W) {
	for i := range dst.x {
		dst.x[i] = T(element(c, w, i/c.width, i%c.width).value())
	}
	for k := range dst.intercept {
		sum := c.offset(dst.x, k)
		sum.add(float64(intercept[k]))
		dst.intercept[k] = T(sum.value())
	}
}

// toSolver sets the solver's point from the user's. The product with back cancels, so it is refined.
func toSolver[T, W num.Float](c *Change[T], w, intercept []W, from point[T]) {
	const refinements = 4
	_, cols := c.rows.size()
	exact, left := c.work[0][:len(w)], c.work[1][:cols]
	clear(exact)
	for round := range refinements * c.width {
		k := round % c.width
		for j := range left {
			x := element(c, exact, j, k)
			x.add(-float64(from.x[j*c.width+k]))
			left[j] = -x.value()
		}
		for j, step := range left {
			if len(c.turn) > 0 {
				step = dot(c.back[j*cols:][:cols], left)
			}
			exact[j*c.width+k] += step
		}
	}
	num.Convert(w, exact)
	for k := range intercept {
		sum := c.offset(from.x, k)
		sum.add(-float64(from.intercept[k]))
		intercept[k] = W(-sum.value())
	}
}
