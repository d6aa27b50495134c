package quadratic

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/linalg"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
)

// elementCost is the work for one entry of a column in this form, which no vector code serves.
const elementCost = 5

// elements is the form for an x of several columns whose loss has, in each row, the
// Hessian diag(own) - coupling coupling'. The trace is A times each column of the step,
// then each row's product of those with its coupling, and then the intercepts' part.
type elements[A num.Float] struct {
	*outputs
	design  *Design[A]
	coupled bool
	terms   []term // by column of x, and then by row

	gathered matrix.Dense[A] // the listed columns of dense data, as rows
	allRows  []int32
	spread   []float64 // a column at its rows, and else 0

	intercepts
}

type term struct{ own, coupling float64 }

func (e *elements[A]) reserve(d *Design[A], m *Model, coupled bool) {
	if d.isSparse {
		d.op.ReserveColumns()
	}
	if e.design != nil {
		return
	}
	*e = elements[A]{outputs: &m.outputs, design: d, coupled: coupled, terms: make([]term, d.rows*m.outputs.width), spread: make([]float64, d.rows)}
	if !d.isSparse {
		e.gathered, e.allRows = matrix.Dense[A]{Cols: d.rows, Stride: d.rows, Data: make([]A, d.rows*d.cols)}, make([]int32, d.rows)
		for i := range e.allRows {
			e.allRows[i] = int32(i)
		}
	}
	e.intercepts = newIntercepts(m.size, m.free, d.rows, coupled)
}

// Elements is Columns for an x of several columns, with a second derivative for each element of the loss's argument.
func (d *Design[A]) Elements(m *Model, curvatures, x, g, ridge []float64) {
	e := &d.perElement
	for i := range d.rows {
		for c, own := range curvatures[i*e.width:][:e.width] {
			e.terms[c*d.rows+i] = term{own: own}
		}
	}
	e.begin(m, x, g, ridge)
}

// Classes is Elements for the multinomial loss, with the arguments of SoftmaxProduct.
func (d *Design[A]) Classes(m *Model, p, weights []float64, damping float64, x, g, ridge []float64) {
	e := &d.perElement
	for i, w := range weights {
		root := math.Sqrt(w)
		for c, share := range p[i*e.width:][:e.width] {
			t := term{w * (share + damping), root * share}
			if e.terms[c*d.rows+i] = t; m.free > 0 {
				e.couplings[i*e.width+c] = t.coupling
			}
		}
	}
	e.begin(m, x, g, ridge)
}

func (e *elements[A]) begin(m *Model, x, g, ridge []float64) {
	d := e.design
	d.placeOutputs(m)
	if m.begin(x, g); !d.isSparse && len(e.columns) > 0 {
		e.gathered.Rows = len(e.columns)
		linalg.GatherColumns(e.gathered, d.dense, e.columns, nil)
	}
	e.eliminate(m)
	entries := 0
	for k, flat := range m.Set {
		rows, values, terms := e.column(k)
		var own, coupled float64
		for p, i := range rows {
			a, t := float64(values[p]), terms[i]
			own, coupled = own+a*a*t.own, coupled+a*t.coupling*a*t.coupling
		}
		_, lever := e.lever(k)
		m.ridge[k] = max(ridge[flat], num.Select(e.coupled || m.free > 0, pivotFloor*own, 0))
		m.Diagonal[k] = max(own-coupled-kernel.Dot(lever, lever), 0) + m.ridge[k]
		entries += len(rows)
	}
	m.useForm(e, d.rows*(e.width+1)+m.free)
	m.sweepCost = float64(2 * (elementCost*entries + callCost*len(m.Set)))
	m.work, m.setupCost = m.sweepCost, m.sweepCost+d.PassCost()*float64(e.width+1)/2
	if m.limitForm(); m.wantsHessian() {
		m.condense()
	}
	m.majorise()
}

func (e *elements[A]) column(k int) (rows []int32, values []A, terms []term) {
	d := e.design
	if terms = e.terms[int(e.output[k])*d.rows:][:d.rows]; !d.isSparse {
		return e.allRows, e.gathered.Row(int(e.slot[k])), terms
	}
	rows, values = d.op.Transposed().Row(int(e.columns[e.slot[k]]))
	return rows, values[:len(rows)], terms
}

// parts returns those of a trace that coordinate k touches.
func (e *elements[A]) parts(trace []float64, k int) (own, coupled, shift []float64) {
	n := e.design.rows
	return trace[int(e.output[k])*n:][:n], trace[e.width*n:][:n], trace[(e.width+1)*n:]
}

func (e *elements[A]) add(trace []float64, by float64, k int) {
	rows, values, terms := e.column(k)
	own, coupled, shift := e.parts(trace, k)
	own, coupled, values = own[:len(terms)], coupled[:len(terms)], values[:len(rows)]
	for p, i := range rows {
		change := by * float64(values[p])
		coupled[i] += change * terms[i].coupling
		own[i] += change
	}
	first, lever := e.lever(k)
	kernel.Axpy(shift[first:], by, lever)
}

func (e *elements[A]) addAll(trace, step []float64) { addEach(e, trace, step) }

func (e *elements[A]) dot(k int, trace []float64) (sum float64) {
	rows, values, terms := e.column(k)
	own, coupled, shift := e.parts(trace, k)
	own, coupled, values = own[:len(terms)], coupled[:len(terms)], values[:len(rows)]
	for p, i := range rows {
		t := terms[i]
		sum += float64(values[p]) * (t.own*own[i] - t.coupling*coupled[i])
	}
	first, lever := e.lever(k)
	return sum - kernel.Dot(lever, shift[first:])
}

func (e *elements[A]) inner(_, u, v []float64) (sum float64) {
	for at, t := range e.terms {
		sum += t.own * u[at] * v[at]
	}
	return sum - kernel.Dot(u[len(e.terms):], v[len(e.terms):])
}

func (e *elements[A]) row(dst []float64, k int) {
	rows, values, terms := e.column(k)
	for p, i := range rows {
		e.spread[i] = float64(values[p])
	}
	_, lever := e.lever(k)
	for l := range dst {
		same := e.output[k+l] == e.output[k]
		if dst[l] = 0; !same && !e.coupled {
			continue
		}
		otherRows, otherValues, others := e.column(k + l)
		sum, own := 0.0, num.Select(same, 1.0, 0)
		for p, i := range otherRows {
			sum += float64(otherValues[p]) * e.spread[i] * (own*terms[i].own - terms[i].coupling*others[i].coupling)
		}
		_, otherLever := e.lever(k + l)
		dst[l] = sum - kernel.Dot(lever, otherLever)
	}
	for _, i := range rows {
		e.spread[i] = 0
	}
}
