package newton

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/internal/testkit/planted"
	"github.com/proxgen/proxgen/internal/testkit/solvertest"
)

// shape describes the data of a planted problem.
type shape struct {
	name         string
	n, d         int
	density      float64
	least, most  float64 // the range of the columns' scales
	mean         float64 // of the columns, beside their spread
	shared       float64 // the size of a part that all columns have in common
	degenerate   bool    // it has a zero, a constant and a duplicate column
	level, scale float64 // the weight of the penalty beside the least that zeroes x, and of the whole objective
}

// problem is a problem whose optimum is known by construction: the arguments of
// the loss and the solution are drawn first, and each column is then bent until
// its product with the loss's slopes is minus a subgradient of the penalty.
type problem struct {
	variant
	a             *mat.Dense
	b, offset, x  []float64
	lambda, scale float64
	optimum       float64
}

func plant(v variant, s shape, seed uint64) *problem {
	r, loss, width := solvertest.NewRandom(seed), losses[v.loss], v.width()
	p := &problem{variant: v, a: r.Matrix(s.n, s.d, s.density), scale: s.scale}
	z, b := loss.draw(r, s.n, width)
	_, slopes := loss.at(z, b, width)
	u := mat.NewDense(s.n, width, slopes)
	pattern := []float64{1, -1, 0}[:width] // each row of x is a multiple of this

	scales, pulls, common := make([]float64, s.d), make([]float64, s.d), r.Vector(s.n)
	for j := range s.d {
		scales[j] = s.least * math.Pow(s.most/s.least, r.Float64())
		for i := range s.n {
			if entry := p.a.At(i, j); entry != 0 {
				p.a.Set(i, j, scales[j]*(entry+s.shared*common[i]))
				pulls[j] -= p.a.At(i, j) * u.At(i, 0)
			}
		}
	}
	p.lambda = s.level * floats.Norm(pulls, math.Inf(1))
	x, sub := penalties[v.penalty].draw(r, pulls, scales, p.lambda, s.n/3)
	for j := range s.d {
		x[j] /= math.Sqrt(float64(min(s.n, s.d)))
	}
	if ridge := penalties[v.penalty].ridge; ridge > 0 {
		floats.AddScaled(sub, ridge*p.lambda, x)
	}
	for j := range s.d {
		column := mat.Col(nil, j, p.a)
		planted.Bend(column, u, floats.ScaleTo(make([]float64, width), -sub[j], pattern), func(i int) bool { return i < 6 })
		p.a.SetCol(j, column)
		for i := 0; i < s.n && s.mean != 0; i++ {
			p.a.Set(i, j, p.a.At(i, j)+s.mean*scales[j])
		}
	}
	if s.degenerate && penalties[v.penalty].separable {
		for i := range s.n {
			p.a.Set(i, 0, 0)
			p.a.Set(i, 1, 0.7*s.most)
			p.a.Set(i, 2, p.a.At(i, 3))
		}
		x[0], x[1], x[2] = 0, 0, x[3]
	}

	var full, fit mat.Dense
	full.Outer(1, mat.NewVecDense(s.d, x), mat.NewVecDense(width, pattern))
	fit.Mul(p.a, &full)
	p.b, p.x, p.offset = b, full.RawMatrix().Data, fit.RawMatrix().Data
	intercept := make([]float64, width)
	for i := 0; v.intercept && i < len(z); i++ {
		intercept[i%width] -= p.offset[i] / float64(s.n)
	}
	for i := range z {
		p.offset[i] += intercept[i%width] - z[i]
	}
	p.optimum = p.objective(p.x, intercept)
	return p
}

func (p *problem) objective(x, intercept []float64) float64 {
	var fit mat.Dense
	width := p.width()
	fit.Mul(p.a, mat.NewDense(len(x)/width, width, x))
	z := fit.RawMatrix().Data
	for i := range z {
		if z[i] -= p.offset[i]; p.intercept {
			z[i] += intercept[i%width]
		}
	}
	value, _ := losses[p.loss].at(z, p.b, width)
	penalty := penalties[p.penalty]
	return p.scale * (value + p.lambda*(penalty.value(x, width)+penalty.ridge*floats.Dot(x, x)/2))
}

func (p *problem) data() solvertest.Data {
	n, _ := p.a.Dims()
	data := solvertest.Data{"A": p.a, "b": p.b, "o": p.offset}
	if width := p.width(); width > 1 {
		if data["o"] = mat.NewDense(n, width, p.offset); len(p.b) > n {
			data["b"] = mat.NewDense(n, width, p.b)
		}
	}
	return data
}

func (p *problem) tune(s *solvertest.Solver) *solvertest.Solver {
	s.Set("scale", p.scale)
	if penalty := penalties[p.penalty]; penalty.prox != "" {
		s.Set("lambda", p.scale*p.lambda)
	}
	if ridge := penalties[p.penalty].ridge; ridge > 0 {
		s.Set("ridge", p.scale*p.lambda*ridge)
	}
	return s
}
