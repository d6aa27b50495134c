package curvature

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// model is a weighted mean loss + ridge + penalty. Its vectors end in the intercept, which stays 0 if there is none.
type model struct {
	variant
	a       *mat.Dense
	b, w    []float64
	ridge   float64
	n, cols int
}

func (m model) row(i int) []float64 {
	if m.intercept {
		return slices.Concat(m.a.RawRowView(i), []float64{1})
	}
	return slices.Concat(m.a.RawRowView(i), []float64{0})
}

func (m model) share(i int) float64 {
	if m.weighted {
		return m.w[i] / floats.Sum(m.w)
	}
	return 1 / float64(m.n)
}

// summand returns the loss of row i at z, its slope, and the bound on its curvature.
func (m model) summand(i int, z float64) (value, slope, bound float64) {
	w, b := m.share(i), m.b[i]
	if m.loss == "logistic" {
		return w * math.Log1p(math.Exp(-b*z)), -w * b / (1 + math.Exp(b*z)), w / 4
	}
	return w * (z - b) * (z - b) / 2, w * (z - b), w
}

func (m model) slope(i int, x []float64) float64 {
	_, slope, _ := m.summand(i, floats.Dot(m.row(i), x))
	return slope
}

func (m model) bound(i int) float64 {
	_, _, bound := m.summand(i, 0)
	return bound
}

// centre returns the weighted mean of the rows, or zeros without an intercept.
func (m model) centre() []float64 {
	centre := make([]float64, m.cols+1)
	for i := 0; m.intercept && i < m.n; i++ {
		floats.AddScaled(centre, m.share(i), m.row(i))
	}
	return centre
}

func (m model) groupSize() int {
	if m.penalty == "groups" {
		return 2
	}
	return 1
}

func (m model) objective(x []float64) float64 {
	sum := m.ridge * floats.Dot(x[:m.cols], x[:m.cols]) / 2
	for i := range m.n {
		value, _, _ := m.summand(i, floats.Dot(m.row(i), x))
		sum += value
	}
	for group := range slices.Chunk(x[:m.cols], m.groupSize()) {
		if m.penalty != "none" {
			sum += l1 * floats.Norm(group, 2)
		}
	}
	return sum
}

// prox acts in place, on whole groups.
func (m model) prox(v []float64, step float64) []float64 {
	for group := range slices.Chunk(v, m.groupSize()) {
		if m.penalty != "none" {
			floats.Scale(max(1-step*l1/floats.Norm(group, 2), 0), group)
		}
		if m.penalty == "bounded" {
			group[0] = min(max(group[0], lower), upper)
		}
	}
	return v
}

// optimum runs block coordinate descent until it stands still.
func (m model) optimum() float64 {
	if m.intercept { // centring only moves the intercept, and saves most sweeps
		centre := m.centre()
		m.a = mat.DenseCopyOf(m.a)
		m.a.Apply(func(_, j int, v float64) float64 { return v - centre[j] }, m.a)
	}
	x, z := make([]float64, m.cols+1), make([]float64, m.n)
	descend := func(first, size int) {
		next, curvature := make([]float64, size), m.ridge
		for i := range m.n {
			_, slope, bound := m.summand(i, z[i])
			entries := []float64{1}
			if first < m.cols {
				entries = m.a.RawRowView(i)[first:][:size]
			}
			floats.AddScaled(next, slope, entries)
			curvature += bound * floats.Dot(entries, entries)
		}
		if curvature = max(curvature, 1e-12); first < m.cols {
			next = m.prox(mix(1-m.ridge/curvature, x[first:][:size], -1/curvature, next), 1/curvature)
		} else {
			next[0] = x[first] - next[0]/curvature
		}
		for k, v := range next {
			for i := 0; i < m.n && v != x[first+k]; i++ {
				if first < m.cols {
					z[i] += m.a.At(i, first+k) * (v - x[first+k])
				} else {
					z[i] += v - x[first]
				}
			}
			x[first+k] = v
		}
	}
	for last := math.Inf(1); ; {
		for range 20 {
			for first := 0; first < m.cols; first += m.groupSize() {
				descend(first, m.groupSize())
			}
			if m.intercept {
				descend(m.cols, 1)
			}
		}
		value := m.objective(x)
		if last-value <= 1e-13*value {
			return value
		}
		last = value
	}
}

// mix returns alpha x + beta y.
func mix(alpha float64, x []float64, beta float64, y []float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(x)), floats.ScaleTo(make([]float64, len(x)), alpha, x), beta, y)
}

func mulVec(a mat.Matrix, x []float64) []float64 {
	var product mat.VecDense
	product.MulVec(a, mat.NewVecDense(len(x), x))
	return product.RawVector().Data
}
