package accel

import (
	"math"

	"github.com/proxgen/proxgen/runtime/linalg"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/solver"
)

// leastCosine is how nearly orthogonal a step and its change of gradient may be.
const leastCosine = 1e-10

// LBFGS estimates an inverse Hessian from the last steps and their changes of
// gradient. A direction costs four sweeps over memory vectors.
type LBFGS[T num.Float] struct {
	history[T]
	curvatures, weights []float64 // of each slot: step'change, and the first loop's coefficient
	scale               float64   // of the identity that the updates start from
}

// NewLBFGS returns an empty history of up to memory steps on vectors of n elements.
func NewLBFGS[T num.Float](n, memory int) *LBFGS[T] {
	h := newHistory[T](n, memory)
	return &LBFGS[T]{history: h, curvatures: make([]float64, h.memory), weights: make([]float64, h.memory)}
}

// Push adds a point and its gradient, or a fixed-point residual in its place.
// A step that shows no positive curvature is left out.
func (l *LBFGS[T]) Push(point, gradient []T) {
	var curvature, steps, changes float64
	for i, v := range l.point {
		step, change := float64(point[i]-v), float64(gradient[i]-l.residual[i])
		curvature, steps, changes = curvature+step*change, steps+step*step, changes+change*change
	}
	if !(l.started && changes > 0 && curvature > leastCosine*math.Sqrt(steps)*math.Sqrt(changes)) {
		l.skip(point, gradient)
		return
	}
	l.push(point, gradient)
	l.curvatures[l.newest], l.scale = curvature, curvature/changes
}

// Propose sets dst to the last point, less the inverse Hessian times its gradient.
// While no step is held, it takes the identity for that, and returns false.
func (l *LBFGS[T]) Propose(dst []T) bool {
	dst = dst[:l.n]
	copy(dst, l.residual)
	scale := 1.0
	for age := range l.count {
		k := (l.newest - age + l.memory) % l.memory
		step, change := l.slot(k)
		l.weights[k], scale = linalg.Dot(step, dst)/l.curvatures[k], l.scale
		linalg.Axpy(dst, -l.weights[k], change)
	}
	// From here on dst lacks the factor scale, which the last sweep supplies.
	for age := l.count - 1; age >= 0; age-- {
		k := (l.newest - age + l.memory) % l.memory
		step, change := l.slot(k)
		linalg.Axpy(dst, l.weights[k]/scale-linalg.Dot(change, dst)/l.curvatures[k], step)
	}
	for i, v := range l.point {
		dst[i] = T(float64(v) - scale*float64(dst[i]))
	}
	return l.count > 0
}

// State visits the history.
func (l *LBFGS[T]) State(name string, v solver.Visitor) {
	l.state(name, v)
	v.Float64s(name+".curvatures", l.curvatures)
	v.Float(name+".scale", &l.scale)
}
