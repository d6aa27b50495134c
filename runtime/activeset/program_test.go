package activeset_test

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/runtime/activeset"
	"github.com/proxgen/proxgen/runtime/conic"
	"github.com/proxgen/proxgen/runtime/kkt"
	"github.com/proxgen/proxgen/runtime/solver"
)

// program is the least of |F x|² / 2 + q'x, with A x = b and lower <= C x <= upper.
type program struct {
	f, a, c            *mat.Dense
	q, b, lower, upper []float64
}

func times(a mat.Matrix, x []float64) []float64 {
	var product mat.VecDense
	product.MulVec(a, mat.NewVecDense(len(x), x))
	return product.RawVector().Data
}

func (p *program) measure(x []float64) (objective float64, gradient []float64) {
	z := times(p.f, x)
	gradient = times(p.f.T(), z)
	floats.Add(gradient, p.q)
	return floats.Dot(z, z)/2 + floats.Dot(p.q, x), gradient
}

// cones returns the program for the interior-point method, which shares no code with the active-set one.
func (p *program) cones() *conic.Program {
	var hessian, rows mat.Dense
	hessian.Mul(p.f.T(), p.f)
	rows.Stack(p.a, p.c)
	join := func(v []float64) []float64 { return append(append([]float64{}, p.b...), v...) }
	return &conic.Program{P: conic.Sparse(&hessian), Q: p.q, A: conic.Sparse(&rows), RowLower: join(p.lower), RowUpper: join(p.upper)}
}

// driver does what a generated solver does.
type driver struct {
	*program
	system  *activeset.System
	qp      *activeset.Solver
	monitor solver.Monitor
	options solver.Options
}

func newDriver(p *program) *driver {
	d := &driver{program: p, options: solver.DefaultOptions[float64]()}
	d.system = activeset.NewSystem(p.f.RawMatrix().Cols, activeset.Squares, activeset.Equalities, activeset.Ranges)
	d.qp = activeset.NewSolver(d.system, 0x1p-52, "equalities", "ranges")
	return d
}

func (d *driver) observe() {
	objective, gradient := d.measure(d.qp.Point())
	copy(d.qp.Gradient(), gradient)
	d.qp.Observe(objective)
}

func (d *driver) solve(ctx context.Context) (solver.Report, error) {
	for block, a := range []*mat.Dense{d.f, d.a, d.c} {
		d.system.Set(block, kkt.Sparse(conic.Sparse(a)))
	}
	if err := d.system.Factor(); err != nil {
		return solver.Report{}, err
	}
	d.qp.Allocate()
	copy(d.qp.Lower(1), d.b)
	copy(d.qp.Upper(1), d.b)
	copy(d.qp.Lower(2), d.lower)
	copy(d.qp.Upper(2), d.upper)
	copy(d.qp.Expand(0), d.q)
	if err := d.monitor.Start(ctx, &d.options, 0x1p-52); err != nil {
		return solver.Report{}, err
	}
	last := append([]float64{}, d.qp.Point()...)
	if d.qp.Restart(d.monitor.Warm) {
		copy(d.qp.Point(), last)
		d.observe()
	}
	for d.monitor.Running() {
		d.qp.Round(&d.monitor)
		d.observe()
		d.qp.Judge(&d.monitor)
	}
	return d.monitor.Finish(), nil
}

type dice struct{ *rand.Rand }

func (d dice) vector(n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = d.NormFloat64()
	}
	return v
}

// rows returns a matrix that has, among ordinary rows, ones that are empty, single, repeated, opposed or the sum of two.
func (d dice) rows(m, n int) *mat.Dense {
	a := mat.NewDense(m, n, d.vector(m*n))
	for i := 1; i < m; i++ {
		row, earlier := a.RawRowView(i), a.RawRowView(d.IntN(i))
		switch d.IntN(14) {
		case 0:
			clear(row)
		case 1, 2, 3:
			clear(row)
			row[d.IntN(n)] = 1
		case 4:
			copy(row, earlier)
		case 5:
			floats.ScaleTo(row, -2, earlier)
		case 6:
			floats.AddTo(row, earlier, a.RawRowView(d.IntN(i)))
		case 7, 8:
			floats.ScaleTo(row, -1, earlier)
		}
	}
	return a
}

// dense returns the matrices of a program, whose Hessian may be singular, or 0.
func (d dice) dense(n, rank int) *program {
	p := &program{f: mat.NewDense(max(rank, 1), n, nil), a: d.rows(1+d.IntN(n/2+1), n), c: d.rows(1+d.IntN(3*n), n)}
	copy(p.f.RawMatrix().Data, d.vector(rank*n))
	return p
}

// staged returns those of a controller, whose unknowns are in a scrambled order.
func (d dice) staged(stages, states, inputs int) *program {
	width := states + inputs
	n, at := stages*width, d.Perm(stages*width)
	p := &program{f: mat.NewDense(n, n, nil), a: mat.NewDense(stages*states, n, nil), c: mat.NewDense(n, n, nil)}
	dynamics := d.vector(states * width)
	for j := range n {
		p.f.Set(j, at[j], float64(min(j%width, 2))) // one state has no cost
		p.c.Set(j, at[j], 1)
	}
	for i := range stages * states {
		t := i / states
		p.a.Set(i, at[t*width+i%states], -1)
		for k := 0; k < width && t > 0; k++ {
			p.a.Set(i, at[(t-1)*width+k], dynamics[i%states*width+k]/math.Sqrt(float64(width)))
		}
	}
	return p
}

// plant sets the vectors so that a new point is optimal, and returns the optimum. More rows may
// hold there than there are unknowns, and some that hold have no multiplier.
func (d dice) plant(p *program, tight float64) float64 {
	_, n := p.f.Dims()
	x := d.vector(n)
	z := times(p.c, x)
	p.b, p.lower, p.upper, p.q = times(p.a, x), make([]float64, len(z)), make([]float64, len(z)), make([]float64, n)
	y := make([]float64, len(z))
	for i := range z {
		p.lower[i], p.upper[i] = z[i]-d.ExpFloat64(), z[i]+d.ExpFloat64()
		if d.IntN(3) == 0 {
			p.lower[i] = math.Inf(-1)
		}
		if d.Float64() >= tight {
			continue
		}
		switch d.IntN(6) {
		case 0:
			p.upper[i] = z[i]
		case 1:
			p.lower[i], p.upper[i], y[i] = z[i], z[i], d.NormFloat64()
		case 2, 3:
			p.lower[i], y[i] = z[i], -d.ExpFloat64()
		default:
			p.upper[i], y[i] = z[i], d.ExpFloat64()
		}
	}
	_, gradient := p.measure(x)
	floats.Add(gradient, times(p.c.T(), y))
	floats.Add(gradient, times(p.a.T(), d.vector(len(p.b))))
	floats.ScaleTo(p.q, -1, gradient)
	optimum, _ := p.measure(x)
	return optimum
}

// rescale changes the units of the unknowns and of the rows by up to so many powers of ten.
func (d dice) rescale(p *program, powers float64) {
	unit := func() float64 { return math.Pow(10, powers*(2*d.Float64()-1)) }
	for j := range p.q {
		scale := unit()
		p.q[j] *= scale
		for _, a := range []*mat.Dense{p.f, p.a, p.c} {
			for i := range a.RawMatrix().Rows {
				a.Set(i, j, scale*a.At(i, j))
			}
		}
	}
	for i := range p.lower {
		scale := unit()
		floats.Scale(scale, p.c.RawRowView(i))
		p.lower[i], p.upper[i] = scale*p.lower[i], scale*p.upper[i]
	}
}
