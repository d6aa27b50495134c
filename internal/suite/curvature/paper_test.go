package curvature

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/sample"
)

// paper is algorithm 2 of Mai and Johansson, with H written out from exact eigenvectors.
type paper struct {
	model
	h, inverse mat.Dense // on x and the intercept
	block      mat.Dense // what is left of h once the intercept is minimised out
	centre     []float64
	top, base  float64
}

func newPaper(m model) *paper {
	p, d, mass := &paper{model: m, centre: m.centre()}, m.cols, 0.0
	for i := range m.n {
		mass += m.bound(i)
	}
	c := mat.NewSymDense(d, nil)
	for i := range m.n {
		c.SymRankOne(c, m.bound(i), mat.NewVecDense(d, mix(1, m.row(i), -1, p.centre)[:d]))
	}
	var eigen mat.EigenSym
	var vectors mat.Dense
	eigen.Factorize(c, true)
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil)
	for k := range values {
		values[k] = max(values[k], values[d-m.rank]) + m.ridge
	}
	p.top, p.base = values[d-1], values[0]
	p.block.Product(&vectors, mat.NewDiagDense(d, values), vectors.T())

	p.centre[d] = 1
	p.h.Outer(mass, mat.NewVecDense(d+1, p.centre), mat.NewVecDense(d+1, p.centre))
	corner := p.h.Slice(0, d, 0, d).(*mat.Dense)
	corner.Add(corner, &p.block)
	if err := p.inverse.Inverse(&p.h); err != nil {
		panic(err)
	}
	return p
}

// iterates returns x after each step of so many epochs.
func (p *paper) iterates(epochs int, seed uint64) (xs [][]float64) {
	d, batch, chances := p.cols, int(math.Round(math.Sqrt(float64(p.n)))), make([]float64, p.n)
	for i := range chances {
		chances[i] = p.bound(i) * floats.Dot(p.row(i), mulVec(&p.inverse, p.row(i)))
	}
	eta := 1 / (2 * (1 + floats.Sum(chances)/float64(batch)))
	t := max(math.Sqrt(p.ridge/p.base*eta/2), float64(batch)/float64(p.n), eta*floats.Sum(chances)/float64(4*batch))
	mu := 2 * t * t / eta
	floats.Scale(1/floats.Sum(chances), chances)
	draws := sample.NewDraws(sample.Importance, p.n, batch)
	draws.Weigh(chances)
	draws.Seed(seed)

	x := make([]float64, d+1)
	for range epochs {
		anchor, z, start := x, x, x[:d]
		for range 2 * p.n / batch {
			y := mix(1/(1+t), x, t/(1+t), z)
			v := append(mix(p.ridge, y[:d], 0, y[:d]), 0)
			for i := range p.n {
				floats.AddScaled(v, p.slope(i, anchor), p.row(i))
			}
			for range batch {
				i, _ := draws.Next()
				floats.AddScaled(v, (p.slope(i, y)-p.slope(i, anchor))/(float64(batch)*chances[i]), p.row(i))
			}
			u := mix(1, y, -eta, mulVec(&p.inverse, v))
			if x = u; p.penalty != "none" {
				x = p.scaledProx(start, u[:d], y[:d], eta)
				start = p.descend(x, u[:d], eta) // formula 14
				x = append(x, u[d]-floats.Dot(p.centre[:d], mix(1, x, -1, u[:d])))
			}
			z = mix(1, mix(1-t, z, t, y), -t/mu/eta, mix(1, y, -1, x))
			xs = append(xs, x)
		}
	}
	return xs
}

func (p *paper) descend(x, u []float64, eta float64) []float64 {
	return p.prox(mix(1, x, -1/p.top, mulVec(&p.block, mix(1, x, -1, u))), eta/p.top)
}

func (p *paper) squaredDistance(x, y []float64) float64 {
	return floats.Dot(mix(1, x, -1, y), mulVec(&p.block, mix(1, x, -1, y)))
}

func (p *paper) scaledProx(start, u, y []float64, eta float64) []float64 {
	x, root := slices.Clone(start), math.Sqrt(p.top/p.base)
	if p.penalty == "groups" {
		w := x
		for range int(2*root*math.Log(root) + 2) {
			next, momentum := p.descend(w, u, eta), (root-1)/(root+1)
			solved := math.Pow(p.top*floats.Distance(next, w, 2), 2) <= 0.01*p.base*p.squaredDistance(w, y)
			if w, x = mix(1+momentum, next, -momentum, x), next; solved {
				break
			}
		}
		return x
	}
	for change := math.Inf(1); change > 0.01*p.squaredDistance(x, y); {
		change = 0
		for j, old := range x {
			h := p.block.At(j, j)
			x[j] = p.prox([]float64{old - floats.Dot(p.block.RawRowView(j), mix(1, x, -1, u))/h}, eta/h)[0]
			change += h * (x[j] - old) * (x[j] - old)
		}
	}
	return x
}

// With so few columns the Krylov space is the whole space, and Lanczos is exact.
func TestIteratesMatchThePaper(t *testing.T) {
	const seed = 5
	for _, v := range variants() {
		if v.rank == 0 || v.single || v.penalty == "bounded" {
			continue
		}
		t.Run(v.String(), func(t *testing.T) {
			m := newModel(v, 1, 60, 8, 30)
			s := m.solver(t)
			s.Options.Seed = seed
			for k, want := range newPaper(m).iterates(3, seed) {
				if err := s.Step(); err != nil {
					t.Fatal(err)
				}
				x, intercept := s.Point()
				solvertest.Near(t, fmt.Sprint("step ", k+1, ": x"), append(x, append(intercept, 0)[0]), want, 1e-8)
			}
		})
	}
}
