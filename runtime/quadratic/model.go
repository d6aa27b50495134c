package quadratic

import (
	"math"

	"github.com/proxgen/proxgen/runtime/accel"
	"github.com/proxgen/proxgen/runtime/factor"
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/parallel"
	"github.com/proxgen/proxgen/runtime/solver"
)

// Model is a quadratic on a working set of coordinates, minimised over the
// intercept, with a point that coordinate descent moves. In Gram form it keeps the
// Hessian and the gradient, and in residual form the columns and their combination.
//
// Its exported vectors have an element for each coordinate of the set.
type Model struct {
	Set       []int32
	Point     []float64
	Diagonal  []float64 // majorises the Hessian on each block
	Candidate []float64 // a point on offer

	// The piece of the penalty around Point, which the caller describes for SolveFace:
	// it reaches from Lower to Upper, and has the slope Pull and the second derivative Bend.
	Lower, Upper, Pull, Bend []float64

	size, free int
	hessian    *Hessian
	blocks     *Blocks // nil if each coordinate stands alone

	byColumns bool // products go through form
	form      form // nil in a Gram form that includes the intercept
	traces
	columns columns
	shared  shared
	outputs outputs

	ridge       []float64 // which a form leaves out
	origin      []float64 // where the model was made
	slope       []float64 // at Point in Gram form, and at origin in residual form
	step, image []float64 // from Point to Candidate, and the Hessian times that
	scores      []float64

	storage             []float64
	perCoordinate, flat []*[]float64 // the vectors in storage, without and with the free unknowns

	face          face
	extrapolation extrapolation
	effort
}

// NewModel prepares for models of size unknowns and a further free ones, which
// keep their Gram form in h. Blocks and the pool may be nil.
func NewModel(size, free int, h *Hessian, blocks *Blocks, pool *parallel.Pool) *Model {
	m := &Model{
		size: size, free: free, hessian: h, blocks: blocks, Set: make([]int32, 0, size), scores: make([]float64, size),
		face:          newFace(size, factor.NewCholesky(h.capacity, pool), h.capacity),
		extrapolation: extrapolation{history: accel.NewAnderson[float64](size, memory)},
	}
	f, c := &m.face, &m.columns
	m.perCoordinate = []*[]float64{
		&m.Point, &m.Diagonal, &m.Candidate, &m.Lower, &m.Upper, &m.Pull, &m.Bend, &c.levers, &c.scales, &m.ridge,
		&f.direction, &f.residual, &f.search, &f.product, &f.unit, &m.extrapolation.last, &m.extrapolation.roots,
	}
	m.flat = []*[]float64{&m.origin, &m.slope, &m.step, &m.image}
	m.storage = kernel.Aligned((len(m.perCoordinate) + len(m.flat)) * kernel.Stride(size+free))
	m.layOut(size)
	return m
}

// layOut puts the vectors for a set of n coordinates side by side, so that a small set touches little memory.
func (m *Model) layOut(n int) {
	rest, stride := m.storage, kernel.Stride(n+m.free)
	for _, v := range m.perCoordinate {
		*v, rest = rest[:n:stride], rest[stride:]
	}
	for _, v := range m.flat {
		*v, rest = rest[:n+m.free:stride], rest[stride:]
	}
}

// begin puts the point at the flat x, where the gradient is g.
func (m *Model) begin(x, g []float64) {
	n := len(m.Set)
	m.layOut(n)
	for k, j := range m.Set {
		m.Point[k], m.origin[k], m.slope[k] = x[j], x[j], g[j]
	}
	copy(m.slope[n:], g[m.size:])
	m.form, m.byColumns, m.extrapolation.count = nil, false, 0
	m.work, m.sweeps, m.faceAt, m.faces = 0, 0, 0, 0
}

// Gram starts m in Gram form, at the flat point x with the gradient g. It takes
// over h, the Hessian of the set and the intercept but for the diagonal ridge.
func (m *Model) Gram(h *Hessian, x, g, ridge []float64) {
	m.begin(x, g)
	m.hessian = h
	n := len(m.Set)
	for k, j := range m.Set {
		h.row(k)[k] += ridge[j]
		m.Diagonal[k] = h.row(k)[k]
	}
	for c := range m.free {
		h.row(n + c)[n+c] += ridge[m.size+c]
	}
	h.eliminate(m.slope, n)
	for k := range m.Set { // elimination may have left nothing but rounding
		m.Diagonal[k] = max(h.row(k)[k], pivotFloor*m.Diagonal[k])
		h.row(k)[k] = m.Diagonal[k]
	}
	m.priceGram()
	m.majorise()
}

func (m *Model) priceGram() {
	n := len(m.Set)
	m.sweepCost = float64(n) * float64(n/2+2*callCost)
	m.setupCost = max(m.setupCost, 4*m.sweepCost)
	m.limit = 20 * (m.setupCost + choleskyCost(n))
}

// Slope returns the derivative along coordinate k of the set, at Point.
func (m *Model) Slope(k int) float64 {
	if m.byColumns {
		return m.residualSlope(k)
	}
	return m.slope[k]
}

func (m *Model) residualSlope(k int) float64 {
	return m.slope[k] + m.form.dot(k, m.taken) + m.ridge[k]*(m.Point[k]-m.origin[k])
}

// Move sets coordinate k of Point.
func (m *Model) Move(k int, to float64) {
	by := to - m.Point[k]
	m.Point[k] = to
	if m.byColumns {
		m.form.add(m.taken, by, k)
	} else {
		kernel.Axpy(m.slope, by, m.hessian.row(k)[:len(m.Set)])
	}
}

// Offer moves to Candidate if that lowers the sum of the model and the penalty,
// which would rise by the given amount. It reports whether it did.
func (m *Model) Offer(rise float64) bool {
	slope, curvature := m.along()
	if rise += slope + curvature/2; !(rise < 0) || math.IsInf(rise, -1) {
		return false
	}
	copy(m.extrapolation.last, m.Candidate)
	if copy(m.Point, m.Candidate); m.byColumns {
		kernel.Axpy(m.taken, 1, m.tried)
	} else {
		kernel.Axpy(m.slope, 1, m.image[:len(m.Set)])
	}
	return true
}

// along tries the step from Point to Candidate, and returns the first two derivatives of the model along it.
func (m *Model) along() (slope, curvature float64) {
	step := m.step[:len(m.Set)]
	for k, v := range m.Candidate {
		step[k] = v - m.Point[k]
	}
	slope = kernel.Dot(step, m.slope)
	if m.work += m.sweepCost / 2; !m.byColumns {
		m.hessian.mul(m.image, step)
		return slope, kernel.Dot(step, m.image)
	}
	m.try(step)
	slope, curvature = slope+m.form.inner(step, m.tried, m.taken), m.form.inner(step, m.tried, m.tried)
	for k, by := range step {
		slope, curvature = slope+by*m.ridge[k]*(m.Point[k]-m.origin[k]), curvature+by*m.ridge[k]*by
	}
	return slope, curvature
}

// Finish writes Point into the flat vector x, and the step of the intercept into
// the flat vector step, along with that of the set. It reports whether that
// intercept is the centred one.
func (m *Model) Finish(x, step []float64) (centred bool) {
	n := len(m.Set)
	clear(step)
	for k, j := range m.Set {
		m.step[k] = m.Point[k] - m.origin[k]
		x[j], step[j] = m.Point[k], m.step[k]
	}
	switch {
	case m.form == nil:
		m.hessian.substitute(m.step, m.slope, n)
		copy(step[m.size:], m.step[n:])
		return true
	case m.free == 0:
		return false
	case m.byColumns:
		return m.form.intercept(step[m.size:], m.taken)
	}
	m.try(m.step[:n])
	return m.form.intercept(step[m.size:], m.tried)
}

// State visits what one model hands on to the next.
func (m *Model) State(name string, v solver.Visitor) {
	v.Int(name+".sweeps", &m.lastSweeps)
	v.Bool(name+".stiff", &m.stiff)
}
