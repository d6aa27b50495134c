package dual

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
)

const (
	faceReduction = 1e-4 // of the squared residual; the face may be the wrong one, so two digits do
	// Conjugate gradients that use up their steps have lost what they learnt, so the next in that round get twice as many.
	firstFaceSteps, mostFaceSteps = 50, 800
	// Conjugate gradients stop once the part of their step that leaves the pieces costs this share of its gain.
	strayShare = 0.25

	backtrack, mostBacktracks = 0.4, 8 // down to a thousandth of the step
)

// face is the Newton system on the duals that lie within a quadratic piece of the
// loss's conjugate. It is solved as in Moré and Toraldo (1991): conjugate gradients, then a projected search.
type face struct {
	rows    []int32
	pieces  []piece
	allowed int // steps

	step, residual, direction, image []float64 // by place in rows
	pulled, moved                    []float64 // A' times a vector, and that over the metric; the intercept is last
	turn                             []float64 // A' times the scaled residual
}

type piece struct{ ascent, lower, upper, softness, diagonal float64 }

func newFace(rows, cols int) face {
	long, wide := kernel.Buffers(4, rows), kernel.Buffers(3, cols+1)
	return face{
		rows: make([]int32, 0, rows), pieces: make([]piece, 0, rows),
		step: long[0], residual: long[1], direction: long[2], image: long[3], pulled: wide[0][:cols+1], moved: wide[1][:cols+1], turn: wide[2][:cols+1],
	}
}

// Admit adds row i to the next Newton step. Its dual may go from lower to upper. There the dual
// objective has the slope ascent, and the curvature softness from the loss and stiffness from the penalty.
func (r *Rows[A]) Admit(i int, ascent, lower, upper, softness, stiffness float64) {
	f := &r.face
	f.rows, f.pieces = append(f.rows, int32(i)), append(f.pieces, piece{ascent, lower, upper, softness, softness + stiffness})
}

// Newton improves the admitted duals in y. It keeps v, which is a constant less A'y times
// the inverse metric. Both of those end with an element for the intercept, whose column is all ones.
func (r *Rows[A]) Newton(y, v, inverse []float64) {
	f := &r.face
	r.products.cost = r.cost(f.rows)
	before, gained := r.work, 0.0
	if r.isSparse {
		pack(&r.products.packed, &r.sparse, f.rows, r.products.cost-rowCost*len(f.rows))
	}
	cost := float64(r.products.cost + len(v)/2)
	r.work += cost * float64(1+r.findStep(y, inverse))
	r.products.packed.held = false // the step itself must be exact
	change := f.direction[:len(f.rows)]
	for try, length := 0, 1.0; try < mostBacktracks; try, length = try+1, backtrack*length {
		gain := 0.0
		for k, i := range f.rows {
			p := &f.pieces[k]
			f.image[k] = min(max(y[i]+length*f.step[k], p.lower), p.upper)
			change[k] = f.image[k] - y[i]
			gain += change[k] * (p.ascent - p.softness*change[k]/2)
		}
		r.work += cost / 2
		r.pull(f.pulled, change)
		if gained = gain - f.move(inverse)/2; gained > 0 {
			for k, i := range f.rows {
				y[i] = f.image[k]
			}
			kernel.Axpy(v, -1, f.moved)
			break
		}
	}
	r.review(gained / (r.work - before))
	f.rows, f.pieces = f.rows[:0], f.pieces[:0]
}

// findStep solves the system roughly, and returns the number of products that this took.
func (r *Rows[A]) findStep(y, inverse []float64) (steps int) {
	f := &r.face
	n := len(f.rows)
	step, residual, direction, scaled := f.step[:n], f.residual[:n], f.direction[:n], f.image[:n]
	for k, p := range f.pieces {
		step[k], residual[k], direction[k] = 0, p.ascent, p.ascent/p.diagonal
	}
	size := kernel.Dot(residual, direction)
	goal := faceReduction * size
	for r.pull(f.pulled, direction); size > goal; {
		curvature := f.move(inverse)
		for k, d := range direction {
			curvature += f.pieces[k].softness * d * d
		}
		if !(curvature > 0) {
			break
		}
		kernel.Axpy(step, size/curvature, direction)
		if steps++; f.strays(y) {
			break
		}
		if steps == f.allowed {
			f.allowed = min(2*f.allowed, mostFaceSteps)
			break
		}
		r.stepAndPull(f.turn, scaled, size/curvature)
		last := size
		size = kernel.Dot(residual, scaled)
		for _, v := range [...][2][]float64{{direction, scaled}, {f.pulled, f.turn}} {
			kernel.Scale(v[0], size/last, v[0])
			kernel.Axpy(v[0], 1, v[1])
		}
	}
	return steps
}

// move sets moved from pulled, and returns their product.
func (f *face) move(inverse []float64) float64 {
	for j, u := range f.pulled {
		f.moved[j] = inverse[j] * u
	}
	return kernel.Dot(f.pulled, f.moved)
}

// strays reports whether much of the step lies outside the pieces, as it soon does where rows are dependent.
func (f *face) strays(y []float64) bool {
	var gain, loss float64
	for k, i := range f.rows {
		p, to := &f.pieces[k], y[i]+f.step[k]
		// Which duals stray follows no pattern. As integers, the bits of a negative number are negative too.
		beyond := math.Float64frombits(uint64(max(0, int64(math.Float64bits(p.lower-to)), int64(math.Float64bits(to-p.upper)))))
		gain, loss = gain+p.ascent*f.step[k], loss+p.diagonal*beyond*beyond
	}
	return loss > strayShare*gain
}
