package hybrid

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/runtime/sample"
)

const (
	rows, cols         = 30, 8
	ridge, l1, fusion  = 0.01, 0.02, 0.03
	gamma, tau, memory = 0.05, 2.0, 3
)

// model is mean logistic loss + ridge + l1, and for the primal-dual methods the l1 norm of the differences.
type model struct {
	a *mat.Dense
	b []float64
}

// mix returns alpha x + beta y.
func mix(alpha float64, x []float64, beta float64, y []float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(x)), floats.ScaleTo(make([]float64, len(x)), alpha, x), beta, y)
}

func (m model) rowGradient(i int, x []float64) []float64 {
	row := m.a.RawRowView(i)
	return mix(-m.b[i]/(1+math.Exp(m.b[i]*floats.Dot(row, x))), row, 0, x)
}

func (m model) gradient(x []float64) []float64 {
	g := mix(ridge, x, 0, x)
	for i := range rows {
		floats.AddScaled(g, 1.0/rows, m.rowGradient(i, x))
	}
	return g
}

func (m model) smooth(x []float64) float64 {
	sum := ridge * floats.Dot(x, x) / 2
	for i, label := range m.b {
		sum += math.Log1p(math.Exp(-label*floats.Dot(m.a.RawRowView(i), x))) / rows
	}
	return sum
}

func clip(v []float64, limit float64) []float64 {
	clipped := make([]float64, len(v))
	for i := range v {
		clipped[i] = min(max(v[i], -limit), limit)
	}
	return clipped
}

func shrink(v []float64, by float64) []float64 { return mix(1, v, -1, clip(v, by)) }
func diff(x []float64) []float64               { return mix(1, x[1:], -1, x[:cols-1]) }
func diffAdjoint(y []float64) []float64 {
	return mix(1, slices.Concat([]float64{0}, y), -1, slices.Concat(y, []float64{0}))
}

// step returns the next state of a splitting, and the answer that goes with it.
func (m model) step(preconditioner string, z []float64) (next, answer []float64) {
	p, y := z[:cols], z[cols:]
	prox := func(v []float64) []float64 { return shrink(v, gamma*l1) }
	ascend := func(x []float64) []float64 { return clip(mix(1, y, tau, diff(x)), fusion) }
	behind := func(x, y []float64) []float64 { return mix(1, x, -gamma, diffAdjoint(y)) }
	descend := func(x []float64) []float64 { return mix(1, x, -gamma, m.gradient(x)) }
	switch preconditioner {
	case "pddy":
		d := ascend(behind(p, y))
		x := behind(p, d)
		u := prox(mix(1, descend(x), 1, mix(1, x, -1, p)))
		return slices.Concat(mix(1, p, 1, mix(1, u, -1, x)), d), u
	case "pd3o":
		x := prox(p)
		d := ascend(behind(mix(1, descend(x), 1, mix(1, x, -1, p)), y))
		p = behind(descend(x), d)
		return slices.Concat(p, d), prox(p)
	case "condat_vu":
		u := prox(behind(descend(p), y))
		return slices.Concat(u, ascend(mix(2, u, -1, p))), u
	case "condat_vu_2":
		d := ascend(p)
		u := prox(behind(descend(p), mix(2, d, -1, y)))
		return slices.Concat(u, d), u
	}
	u := prox(descend(p))
	return u, u
}

// envelope is the forward-backward envelope, from its definition.
func (m model) envelope(x []float64) float64 {
	u, _ := m.step("none", x)
	move := mix(1, u, -1, x)
	return m.smooth(x) + floats.Dot(m.gradient(x), move) + floats.Dot(move, move)/(2*gamma) + l1*floats.Norm(u, 1)
}

// naive is algorithm 1 of Sadeghi and Giselsson, with a gradient remembered for each row.
type naive struct {
	model
	variant
	draws *sample.Draws
	coin  sample.Random

	points, images, residuals [][]float64 // since the last rejection
	answer                    []float64
	first, least              float64
	accepted, rejected        int
}

func newNaive(m model, v variant, seed uint64) *naive {
	n := &naive{model: m, variant: v, draws: sample.NewDraws(sample.Uniform, rows, 1)}
	n.draws.Seed(seed)
	n.coin.Seed(seed, 1)
	z := make([]float64, 2*cols-1)
	if v.preconditioner == "none" {
		z = z[:cols]
	}
	n.first = floats.Norm(n.residual(z), 2)
	n.least = n.first
	n.move(z)
	return n
}

func (n *naive) difference(z, w []float64) []float64 {
	d := mix(1, z, -1, w)
	floats.Scale(math.Sqrt(gamma/tau), d[cols:])
	return d
}

func (n *naive) residual(z []float64) []float64 {
	image, _ := n.step(n.preconditioner, z)
	return n.difference(z, image)
}

func (n *naive) move(z []float64) {
	image, answer := n.step(n.preconditioner, z)
	keep := max(len(n.points)-memory, 0)
	n.points, n.images = append(n.points[keep:], z), append(n.images[keep:], image)
	n.residuals, n.answer = append(n.residuals[keep:], n.residual(z)), answer
	n.least = min(n.least, floats.Norm(n.residual(z), 2))
}

// iterate takes one step. If spoilt, the proposal counts as rejected.
func (n *naive) iterate(spoilt bool) {
	last := len(n.points) - 1
	z, image, merit := n.points[last], n.images[last], floats.Norm(n.residuals[last], 2)
	if last == 0 {
		n.move(image)
		return
	}
	var proposal []float64
	var sound bool
	if n.acceleration == "anderson" {
		proposal = n.anderson()
		sound = floats.Norm(n.residual(proposal), 2) <= max(2*n.least, merit)
	} else {
		proposal, sound = n.search(n.lbfgs(), image, n.envelope(z)-1e-4*merit*merit/gamma)
	}
	if !spoilt && sound && floats.Norm(n.difference(proposal, z), 2) <= 1e12*merit &&
		floats.Norm(n.residual(proposal), 2) <= 1e6*n.first/math.Pow(float64(n.accepted+1), 1+1e-6) {
		n.accepted++
		n.move(proposal)
		return
	}
	n.rejected++
	n.points, n.images, n.residuals = nil, nil, nil
	if n.estimator != "full" {
		image = n.epoch(image)
	}
	n.move(image)
}

// anderson minimises the combined residual over weights that sum to 1, by QR.
func (n *naive) anderson() []float64 {
	last := len(n.points) - 1
	changes := mat.NewDense(len(n.points[0]), last, nil)
	for k := range last {
		changes.SetCol(k, mix(1, n.residuals[last], -1, n.residuals[k]))
	}
	var weights mat.VecDense
	if err := weights.SolveVec(changes, mat.NewVecDense(len(n.points[0]), n.residuals[last])); err != nil {
		panic(err)
	}
	proposal := mix(1-mat.Sum(&weights), n.images[last], 0, n.images[last])
	for k := range last {
		floats.AddScaled(proposal, weights.AtVec(k), n.images[k])
	}
	return proposal
}

// lbfgs applies the BFGS inverse by its recursive definition.
func (n *naive) lbfgs() []float64 {
	last := len(n.points) - 1
	pair := func(k int) (s, y []float64) {
		return mix(1, n.points[k], -1, n.points[k-1]), mix(1, n.residuals[k], -1, n.residuals[k-1])
	}
	var inverse func(k int, v []float64) []float64
	inverse = func(k int, v []float64) []float64 {
		if k == 0 {
			s, y := pair(last)
			return mix(floats.Dot(s, y)/floats.Dot(y, y), v, 0, v)
		}
		s, y := pair(k)
		w := inverse(k-1, mix(1, v, -floats.Dot(s, v)/floats.Dot(s, y), y))
		return mix(1, w, (floats.Dot(s, v)-floats.Dot(y, w))/floats.Dot(s, y), s)
	}
	return mix(1, n.points[last], -1, inverse(last, n.residuals[last]))
}

func (n *naive) search(proposal, image []float64, target float64) ([]float64, bool) {
	for trial := range 12 {
		if n.envelope(proposal) <= target {
			return proposal, true
		}
		keep := 1 / float64(trial+2)
		proposal = mix(keep, proposal, 1-keep, image)
	}
	return proposal, false
}

// epoch is the basic method, formula 7 of the paper.
func (n *naive) epoch(x []float64) []float64 {
	table := make([][]float64, rows)
	for k := range rows {
		if refresh := n.estimator == "lsvrg" && n.coin.Below(rows) == 0; refresh || k == 0 {
			for i := range table {
				table[i] = n.rowGradient(i, x)
			}
		}
		i, _ := n.draws.Next()
		g := mix(1, mix(1, n.rowGradient(i, x), -1, table[i]), ridge, x)
		for _, remembered := range table {
			floats.AddScaled(g, 1.0/rows, remembered)
		}
		if n.estimator == "saga" {
			table[i] = n.rowGradient(i, x)
		}
		x = shrink(mix(1, x, -gamma, g), gamma*l1)
	}
	return x
}

// optimum runs a plain splitting for long.
func (m model) optimum(fused bool) (x []float64) {
	preconditioner, z := "none", make([]float64, cols)
	if fused {
		preconditioner, z = "condat_vu", make([]float64, 2*cols-1)
	}
	for range 30000 {
		z, x = m.step(preconditioner, z)
	}
	return x
}
