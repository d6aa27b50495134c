package quadratic

import "github.com/proxgen/proxgen/runtime/internal/kernel"

// conjugateGradients finds the Newton direction of a face in residual form, in at most so many steps.
func (m *Model) conjugateGradients(steps int) {
	f := &m.face
	n := len(f.inside)
	direction, residual, search, product := f.direction[:n], f.residual[:n], f.search[:n], f.product[:n]
	scale := m.image[:n]
	for p, k := range f.inside {
		scale[p] = m.Diagonal[k] + m.Bend[k]
	}
	for _, a := range f.arcs {
		for p := a.first; p < a.end; p++ {
			scale[p] += a.bend * (1 - f.unit[p]*f.unit[p])
		}
	}
	clear(direction)
	clear(search)
	var first, last float64
	for step := range steps {
		size := 0.0
		for p, r := range residual {
			size += r * r / scale[p]
		}
		if step == 0 {
			first, last = size, size
		}
		if !(size > 1e-10*first) {
			return
		}
		for p, r := range residual {
			search[p] = r/scale[p] + size/last*search[p]
		}
		m.faceProduct(product, search)
		curvature := kernel.Dot(search, product)
		if !(curvature > 0) {
			return
		}
		kernel.Axpy(direction, size/curvature, search)
		kernel.Axpy(residual, -size/curvature, product)
		last = size
	}
}

func (m *Model) faceProduct(dst, v []float64) {
	f, c, spread := &m.face, &m.columns, m.step[:len(m.Set)]
	clear(spread)
	for p, k := range f.inside {
		spread[k] = v[p]
	}
	shift := c.apply(spread)
	for p, k := range f.inside {
		dst[p] = c.dot(int(k), c.image) - c.sums[k]*shift + (c.ridge[k]+m.Bend[k])*v[p]
	}
	for _, a := range f.arcs {
		unit, part := f.unit[a.first:a.end], v[a.first:a.end]
		kernel.Axpy(dst[a.first:], a.bend, part)
		kernel.Axpy(dst[a.first:], -a.bend*kernel.Dot(unit, part), unit)
	}
	m.work += m.sweepCost
}

// stepAlong sets Candidate to the point of the piece that is nearest to a whole step along the direction.
func (m *Model) stepAlong() {
	for p, k := range m.face.inside {
		m.Candidate[k] = min(max(m.Point[k]+m.face.direction[p], m.Lower[k]), m.Upper[k])
	}
}
