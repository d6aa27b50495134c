package quadratic

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/num"
)

// outputs places the coordinates of a working set, where x is a matrix with a row for each column of A.
type outputs struct {
	width        int
	columns      []int32 // of A, that the set has a coordinate in
	slot, output []int32 // of each coordinate: its place in columns, and its column of x
}

// ServeMatrix is Serve for an x of several columns. Coupled says that the loss is multinomial. It may allocate.
func (d *Design[A]) ServeMatrix(m *Model, coupled bool) {
	width := m.size / d.cols
	m.rank = d.rows * width
	m.outputs = outputs{width, num.Resize(m.outputs.columns, d.cols), num.Resize(m.outputs.slot, m.size), num.Resize(m.outputs.output, m.size)}
	m.reserve(max(min(d.cols, d.product.capacity)*width, (d.rows+1)*(width+1)))
	m.shared.outputs, m.shared.pivots = &m.outputs, num.Resize(m.shared.pivots, m.free)
	d.perElement.reserve(d, m, coupled)
}

func (d *Design[A]) placeOutputs(m *Model) {
	o := &m.outputs
	o.columns = o.columns[:0]
	for k, flat := range m.Set {
		j := flat / int32(o.width)
		if d.place[j] == 0 {
			o.columns = append(o.columns, j)
			d.place[j] = int32(len(o.columns))
		}
		o.slot[k], o.output[k] = d.place[j]-1, flat%int32(o.width)
	}
	for _, j := range o.columns {
		d.place[j] = 0
	}
}

// shared is the form in which all columns of x have the same Gram matrix G. The trace is G times each column of the step.
type shared struct {
	*outputs
	gram   *Hessian  // with the intercept's row last
	pivots []float64 // the intercepts' slopes
	model  *Model
}

// Shared starts m for an x of several columns, whose loss has the same second derivative along each row.
// The arguments are those of Columns. It reports false, and does nothing, if the Gram matrix
// does not fit, or if Elements is to write out the whole Hessian.
func (d *Design[A]) Shared(m *Model, weights, x, g, ridge []float64) bool {
	d.placeOutputs(m)
	s, n, h := &m.shared, len(m.outputs.columns), m.hessian
	if !h.Holds(n+min(m.free, 1)) || n == 0 || m.wantsHessian() {
		return false
	}
	work := d.Gram(h, weights, s.columns)
	m.begin(x, g)
	s.gram, s.model = h, m
	copy(s.pivots, m.slope[len(m.Set):])
	for k, flat := range m.Set {
		p := int(s.slot[k])
		m.Diagonal[k], m.ridge[k] = h.row(p)[p], ridge[flat]
		if m.free > 0 { // the gradient is centred as the Gram matrix is, and the intercept eliminated
			m.slope[k] -= (d.means[s.columns[p]] + h.row(n)[p]/s.total()) * s.pivots[s.output[k]]
			m.ridge[k] = max(m.ridge[k], pivotFloor*m.Diagonal[k])
		}
	}
	if m.free > 0 {
		for p, coupling := range h.row(n)[:n] {
			kernel.Axpy(h.row(p), -coupling/s.total(), h.row(n)[:n])
		}
	}
	for k, p := range s.slot[:len(m.Set)] {
		m.Diagonal[k] = max(h.row(int(p))[p], 0) + m.ridge[k]
	}
	m.useForm(s, n*s.width)
	m.sweepCost = float64(len(m.Set)) * float64(n/2+2*callCost)
	m.work, m.setupCost = work, work+d.PassCost()*float64(s.width)/productRate
	m.limitForm()
	m.majorise()
	return true
}

func (s *shared) total() float64 {
	n := len(s.columns)
	return max(s.gram.row(n)[n], math.SmallestNonzeroFloat64)
}

func (s *shared) add(trace []float64, by float64, k int) {
	n := len(s.columns)
	kernel.Axpy(trace[int(s.output[k])*n:], by, s.gram.row(int(s.slot[k]))[:n])
}

func (s *shared) addAll(trace, step []float64) { addEach(s, trace, step) }

func (s *shared) dot(k int, trace []float64) float64 {
	return trace[int(s.output[k])*len(s.columns)+int(s.slot[k])]
}

func (s *shared) inner(v, _, trace []float64) (sum float64) {
	for k, by := range v {
		sum += by * s.dot(k, trace)
	}
	return sum
}

func (s *shared) row(dst []float64, k int) {
	from := s.gram.row(int(s.slot[k]))
	for l := range dst {
		dst[l] = num.Select(s.output[k+l] == s.output[k], from[s.slot[k+l]], 0)
	}
}

func (s *shared) intercept(dst, _ []float64) bool {
	m, coupling := s.model, s.gram.row(len(s.columns))
	copy(dst, s.pivots)
	for k := range m.Set {
		dst[s.output[k]] += coupling[s.slot[k]] * (m.Point[k] - m.origin[k])
	}
	kernel.Scale(dst, -1/s.total(), dst)
	return true
}
