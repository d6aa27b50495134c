package vrtos

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/combin"

	draws "github.com/proxgen/proxgen/runtime/sample"
)

// block is some elements of x, and the prox of step times their penalty, in place.
type block struct {
	members []int
	prox    func(v []float64, step float64)
}

// naive is algorithm 3 of the paper for least squares, with whole copies of x and no bookkeeping.
type naive struct {
	a         *mat.Dense
	b         []float64
	families  [][]block // each a partition of x, unless it is swept
	ridge     float64   // every family's penalty has a kth of it
	omega     []float64 // the weights of a ridge that is used through its gradient
	interval  int       // if not 0, the first family has all of the gradient, and the others are swept
	dense     bool
	intercept bool
	svrg      bool
	batch     int
	scheme    draws.Scheme
}

func soft(v, t float64) float64 { return math.Copysign(max(math.Abs(v)-t, 0), v) }

func group(weight float64, first, end int) block {
	b := block{prox: func(v []float64, step float64) {
		if norm := floats.Norm(v, 2); norm > 0 {
			floats.Scale(soft(norm, step*weight)/norm, v)
		}
	}}
	for j := first; j < end; j++ {
		b.members = append(b.members, j)
	}
	return b
}

func pair(weight float64, i, j int) block {
	return block{[]int{i, j}, func(v []float64, step float64) {
		middle, half := (v[0]+v[1])/2, soft((v[1]-v[0])/2, step*weight)
		v[0], v[1] = middle-half, middle+half
	}}
}

// completed makes each family a partition of d elements. The new blocks of an element share its separable penalty.
func completed(families [][]block, d int, separable func(v, step float64) float64) [][]block {
	for j := range d {
		var free []int
		for f, family := range families {
			if !slices.ContainsFunc(family, func(b block) bool { return slices.Contains(b.members, j) }) {
				free = append(free, f)
			}
		}
		for _, f := range free {
			families[f] = append(families[f], block{[]int{j}, func(v []float64, step float64) { v[0] = separable(v[0], step/float64(len(free))) }})
		}
	}
	return families
}

func (m *naive) touches(b block, rows ...int) bool {
	return m.dense || slices.ContainsFunc(rows, func(i int) bool {
		return slices.ContainsFunc(b.members, func(j int) bool { return m.a.At(i, j) != 0 })
	})
}

// frequency is the share of all batches that touch b.
func (m *naive) frequency(b block) float64 {
	n, others := len(m.b), 0
	for i := range n {
		if !m.touches(b, i) {
			others++
		}
	}
	if others < m.batch {
		return 1
	}
	return 1 - float64(combin.Binomial(others, m.batch))/float64(combin.Binomial(n, m.batch))
}

// iterates returns z after each step. The paper's gamma is k times step.
func (m *naive) iterates(step float64, seed uint64, steps int) (iterates [][]float64) {
	n, d := m.a.Dims()
	k, stepped := float64(len(m.families)), len(m.families)
	if m.interval > 0 {
		k, stepped = 1, 1
	}
	gamma, y := k*step, mat.NewDense(len(m.families), d, nil)
	z, constant, memory := make([]float64, d), 0.0, make([]float64, n)
	slope := func(i int) float64 { return floats.Dot(m.a.RawRowView(i), z) + constant - m.b[i] }
	refresh := func() {
		for i := range memory {
			memory[i] = slope(i)
		}
	}
	source, coin := draws.NewDraws(m.scheme, n, m.batch), draws.Random{}
	source.Seed(seed)
	if coin.Seed(seed, 1); m.svrg {
		refresh()
	}
	period := func(f int, b block) float64 {
		if f >= stepped {
			return 4 * float64(m.interval)
		}
		return 1 / m.frequency(b)
	}
	// update moves the copy of b by a prox step, with the given share of the ridge and of a gradient.
	update := func(f int, b block, share float64, gradient func(j int) float64) {
		keep, v := 1/(1+gamma*period(f, b)*m.ridge*share), make([]float64, len(b.members))
		for e, j := range b.members {
			v[e] = keep * (2*z[j] - y.At(f, j) - gamma*share*gradient(j))
		}
		b.prox(v, keep*gamma*period(f, b))
		for e, j := range b.members {
			y.Set(f, j, y.At(f, j)+v[e]-z[j])
		}
	}
	consensus := func() []float64 {
		sum, weight := make([]float64, d), make([]float64, d)
		for f, family := range m.families {
			for _, b := range family {
				for _, j := range b.members {
					sum[j], weight[j] = sum[j]+y.At(f, j)/period(f, b), weight[j]+1/period(f, b)
				}
			}
		}
		return floats.DivTo(sum, sum, weight)
	}
	for t := range steps {
		if m.svrg && coin.Below(n) < m.batch {
			refresh()
		}
		mean, change := make([]float64, d), make([]float64, d)
		for i, s := range memory {
			floats.AddScaled(mean, s/float64(n), m.a.RawRowView(i))
		}
		rows, alongConstant := make([]int, m.batch), floats.Sum(memory)/float64(n)
		for r := range rows {
			i, _ := source.Next()
			rows[r] = i
			floats.AddScaled(change, (slope(i)-memory[i])/float64(m.batch), m.a.RawRowView(i))
			alongConstant += (slope(i) - memory[i]) / float64(m.batch)
			if !m.svrg {
				memory[i] = slope(i)
			}
		}
		for f, family := range m.families[:stepped] {
			for _, b := range family {
				if m.touches(b, rows...) {
					update(f, b, 1/k, func(j int) float64 { return change[j] + period(f, b)*(mean[j]+m.omega[j]*z[j]) })
				}
			}
		}
		if z = consensus(); m.intercept {
			constant -= step * alongConstant
		}
		if m.interval > 0 && (t+1)%m.interval == 0 {
			for f := stepped; f < len(m.families); f++ {
				for _, b := range m.families[f] {
					update(f, b, 0, func(int) float64 { return 0 })
				}
			}
			z = consensus()
		}
		iterates = append(iterates, z)
	}
	return iterates
}
