package quadratic

import (
	"math"

	"github.com/proxgen/proxgen/runtime/factor"
	"github.com/proxgen/proxgen/runtime/internal/kernel"
)

const (
	mostStops    = 48 // coordinates that one factorisation sees to the end of their piece
	mostHalvings = 10
)

// face is the Newton system on the coordinates that lie within a smooth piece of the penalty.
type face struct {
	inside   []int32 // places in the working set
	arcs     []arc
	cholesky *factor.Cholesky
	stops    []float64 // for each coordinate that has stopped, the direction that holds it still
	halvings int       // that the candidate has left
	cut      bool      // the last walk ran out of stops

	// By place in inside.
	direction, residual, search, product, unit []float64
}

// arc is the curvature of a group's norm on a run of inside: bend (I - unit unit').
type arc struct {
	first, end int
	bend       float64
	length     float64 // of the group, along unit
}

func newFace(size int, cholesky *factor.Cholesky, capacity int) face {
	return face{inside: make([]int32, 0, size), cholesky: cholesky, stops: make([]float64, min(mostStops, capacity)*capacity)}
}

// SolveFace sets Candidate by a Newton step within the piece that Lower, Upper,
// Pull and Bend describe, and reports whether there is one.
func (m *Model) SolveFace() bool {
	f := &m.face
	m.findInside()
	budget := int((m.work - m.faceAt) / m.sweepCost)
	copy(m.Candidate, m.Point)
	found := len(f.inside) > 0
	f.cut = false
	if f.halvings = mostHalvings; found && m.byColumns {
		m.conjugateGradients(max(budget, 20) << min(m.faces, 4))
		m.stepAlong()
	} else if found = found && m.factorFace(); found {
		m.walk()
	}
	m.faceAt, m.faces, m.extrapolation.count = m.work, m.faces+1, 0
	return found
}

// findInside lists the face, and sets the residual to minus the gradient on it.
func (m *Model) findInside() {
	f := &m.face
	f.inside = f.inside[:0]
	list := func(first, end int) {
		for k := first; k < end; k++ {
			if m.Lower[k] < m.Point[k] && m.Point[k] < m.Upper[k] {
				f.residual[len(f.inside)] = -m.Slope(k) - m.Pull[k]
				f.inside = append(f.inside, int32(k))
			}
		}
	}
	if m.blocks == nil {
		list(0, len(m.Set))
		return
	}
	f.arcs = m.blocks.arcs[:0]
	for i := range m.blocks.chosen {
		s := &m.blocks.chosen[i]
		block, first := m.Point[s.first:s.end], len(f.inside)
		length := math.Sqrt(kernel.Dot(block, block))
		if length > 0 || s.weight == 0 {
			list(s.first, s.end)
		}
		if length > 0 {
			f.arcs = append(f.arcs, arc{first, len(f.inside), s.weight / length, length})
			for p := first; p < len(f.inside); p++ {
				f.unit[p] = m.Point[f.inside[p]] / length
				f.residual[p] -= s.weight * f.unit[p]
			}
		}
	}
}

func (m *Model) factorFace() bool {
	f := &m.face
	system := f.cholesky.Matrix(len(f.inside))
	floor := pivotFloor
	if m.rank > 0 && len(f.inside) >= m.rank && m.faces%2 == 0 {
		floor = 1e-9 // the face may be singular, and a walk on it loses as many digits as the floor is small
	}
	for p, k := range f.inside {
		from, to := m.hessian.row(int(k)), system.Row(p)[p:]
		for q, l := range f.inside[p:] {
			to[q] = from[l]
		}
		to[0] = to[0]*(1+floor) + m.Bend[k]
	}
	for _, a := range f.arcs {
		for p := a.first; p < a.end; p++ {
			row := system.Row(p)[p:a.end]
			kernel.Axpy(row, -a.bend*f.unit[p], f.unit[p:a.end])
			row[0] += a.bend
		}
	}
	m.work += choleskyCost(len(f.inside))
	_, ok := f.cholesky.FactorBoosted(pivotFloor)
	return ok
}

// Halve moves a Candidate that was turned down nearer to Point, and reports whether it is worth another offer.
func (m *Model) Halve() bool {
	f := &m.face
	f.cut = false
	if f.halvings--; f.halvings < 0 {
		return false
	}
	if m.byColumns {
		kernel.Scale(f.direction, 0.3, f.direction[:len(f.inside)])
		m.stepAlong()
		return true
	}
	for k, v := range m.Point {
		m.Candidate[k] = v + (m.Candidate[k]-v)/2
	}
	return true
}

// FaceIsUnfinished reports whether to solve the smaller face that the last one led
// to at once. Sweeps in between would bring back the coordinates that it has dropped.
func (m *Model) FaceIsUnfinished() bool { return m.face.cut && (m.thorough || m.faces > 1) }
