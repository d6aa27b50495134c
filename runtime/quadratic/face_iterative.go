package quadratic

import (
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/linalg"
)

// faceReduction is by how much the squared residual of a face's system must fall. The face may be the wrong one, so five digits do.
const faceReduction = 1e-10

// faceMargin is by how much a face overshoots a sufficient accuracy, since its residual is in another norm than a sweep.
const faceMargin = 10.0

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
	var cg linalg.CG
	for cg.Start(min(max(faceReduction, m.sufficient/m.last/faceMargin), 1/faceMargin), steps); ; {
		for p, r := range residual {
			product[p] = r / scale[p]
		}
		if !cg.Turn(search, product, residual) {
			return
		}
		if m.faceProduct(product, search); !cg.Step(direction, residual, search, product) {
			return
		}
	}
}

func (m *Model) faceProduct(dst, v []float64) {
	f, spread := &m.face, m.step[:len(m.Set)]
	clear(spread)
	for p, k := range f.inside {
		spread[k] = v[p]
	}
	m.try(spread)
	for p, k := range f.inside {
		dst[p] = m.form.dot(int(k), m.tried) + (m.ridge[k]+m.Bend[k])*v[p]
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
