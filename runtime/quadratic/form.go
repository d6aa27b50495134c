package quadratic

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
)

// A form stands for the Hessian H of a loss on the working set, minimised over the
// intercept, where H itself would cost too much. It describes a step s by a trace,
// which is linear in s and from which any element of H s is soon read.
type form interface {
	// add adds by times coordinate k to the step of a trace.
	add(trace []float64, by float64, k int)
	// addAll adds a whole step.
	addAll(trace, step []float64)
	// dot returns element k of H s.
	dot(k int, trace []float64) float64
	// inner returns v'H s, given v and the traces of both.
	inner(v, ofV, trace []float64) float64
	// row sets dst to the entries of row k of H, from the diagonal on.
	row(dst []float64, k int)
	// intercept sets dst to the intercept's best step, and reports whether that is the centred one.
	intercept(dst, trace []float64) (centred bool)
}

// traces are those of the step so far, and of a step on trial.
type traces struct{ taken, tried []float64 }

// reserve allocates for traces of up to n elements.
func (t *traces) reserve(n int) {
	if cap(t.taken) < n {
		t.taken, t.tried = kernel.Aligned(n), kernel.Aligned(n)
	}
}

// useForm makes f the Hessian of a model that has just begun. Its traces have n elements.
func (m *Model) useForm(f form, n int) {
	m.form, m.byColumns = f, true
	m.taken, m.tried = m.taken[:n], m.tried[:n]
	clear(m.taken)
}

// try sets the trace on trial to that of v.
func (m *Model) try(v []float64) {
	clear(m.tried)
	m.form.addAll(m.tried, v)
}

// addEach is addAll for a form that has no faster way.
func addEach(f form, trace, step []float64) {
	for k, by := range step {
		if by != 0 {
			f.add(trace, by, k)
		}
	}
}

// limitForm lets sweeps go on until they have cost about as much as writing out the Hessian and a few faces would.
func (m *Model) limitForm() {
	if n := len(m.Set); m.hessian.Holds(n) {
		m.limit = 2*m.work + float64(n)*m.sweepCost/2 + 6*choleskyCost(n)
	} else {
		m.limit = math.Inf(1)
	}
}

// wantsHessian reports whether that limit has been met, or is sure to be, and the Hessian fits.
func (m *Model) wantsHessian() bool { return (m.stiff || m.crowded) && m.hessian.Holds(len(m.Set)) }

// condense writes out the Hessian of a form that has just begun, so that faces can be factorised.
func (m *Model) condense() {
	h, n := m.hessian, len(m.Set)
	h.resize(n)
	for k := range n {
		m.form.row(h.row(k)[k:], k)
		h.row(k)[k] = m.Diagonal[k]
	}
	kernel.Mirror(kernel.View(h.entries))
	m.work += float64(n) * m.sweepCost / 4
	m.byColumns, m.setupCost = false, m.work
	m.priceGram()
}
