package linear

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/internal/order"
	"github.com/proxgen/proxgen/runtime/path"
)

// If some direction lowers no row's margin and raises one, the likelihood has no maximum (Albert
// and Anderson, 1984). A solve runs far along it, so the rows that it raises end with wide margins.
const (
	wideMargin     = 6     // a probability of 0.25%
	flatEigenvalue = 1e-12 // of a Gram matrix with a unit diagonal
	marginRounding = 1e-6  // relative to the greatest
	mostSearchWork = 2e9   // flops; beyond them, only the solution itself is tried as the direction
)

// GivesProbabilities reports whether the model is a likelihood of classes.
func (m *Model) GivesProbabilities() bool { return m.Loss.formula().Probabilities }

// A contest is a row's own class against one other. With one score, a class is its sign.
type contest struct{ row, own, other int }

// separator looks for such a direction. A direction holds x, and then the intercept.
type separator struct {
	model         *Model
	outputs, size int
	contests      []contest
}

// Separation reports whether the solution p shows that the classes can be separated, and the places in x
// that do it, the most telling first. Those are left out if the whole of p separates every row.
func (m *Model) Separation(p *path.Point[float64]) (places []int, separable bool) {
	s := separator{model: m, outputs: p.Size / m.Matrix().Shape()[1], size: p.Size + len(p.Intercept)}
	b, weights := m.Target().Array.Data, m.weights()
	if len(b) != m.Matrix().Shape()[0] {
		return nil, false
	}
	for i, label := range b {
		own, _ := m.Loss.Class(label)
		for other := range m.Loss.Labels {
			if other != own && weightAt(weights, i) > 0 {
				s.contests = append(s.contests, contest{i, own, other})
			}
		}
	}
	solution := append(p.X(), p.Intercept...)
	margins := s.margins(solution, p.Size)
	if len(margins) == 0 || !(slices.Max(margins) > wideMargin) && !(slices.Min(margins) > 0) {
		return nil, false
	}
	if slices.Min(margins) > 0 {
		return nil, true
	}

	// The direction must leave the narrow contests as they are, and those that it would worsen.
	var gram *mat.SymDense
	held := make([]bool, len(margins))
	for limit, work := float64(wideMargin), 0.0; ; limit = -marginRounding * slices.Max(margins) {
		var fresh []contest
		for k, margin := range margins {
			if !held[k] && margin < limit {
				held[k], fresh = true, append(fresh, s.contests[k])
			}
		}
		if fresh == nil {
			return s.telling(solution, p.Size), true
		}
		if work += float64(s.size) * float64(s.size) * float64(len(fresh)+10*s.size); work > mostSearchWork {
			return nil, false
		}
		if gram == nil {
			gram = mat.NewSymDense(s.size, nil)
		}
		s.addTo(gram, fresh, p.Size)
		if !keepFlatPart(solution, gram) {
			return nil, false
		}
		if margins = s.margins(solution, p.Size); !(slices.Max(margins) > 1) {
			return nil, false
		}
	}
}

// margins returns by how much a direction favours the own class in each contest.
func (s *separator) margins(direction []float64, size int) []float64 {
	p := &path.Point[float64]{Size: size, Nonzeros: direction[:size], Intercept: direction[size:]}
	for place := range size {
		p.Index = append(p.Index, place)
	}
	z, margins := Apply(s.model.Matrix(), p), make([]float64, len(s.contests))
	for k, c := range s.contests {
		if s.outputs == 1 {
			margins[k] = float64(c.own-c.other) * z[c.row]
		} else {
			margins[k] = z[c.row*s.outputs+c.own] - z[c.row*s.outputs+c.other]
		}
	}
	return margins
}

// addTo adds the outer product of each contest's gradient. The contests' rows rise.
func (s *separator) addTo(gram *mat.SymDense, contests []contest, size int) {
	gradient := mat.NewVecDense(s.size, nil)
	eachRow(s.model.Matrix(), func(i int, cols []int32, values []float64) {
		for ; len(contests) > 0 && contests[0].row == i; contests = contests[1:] {
			set := func(start int, v float64) {
				if s.outputs == 1 {
					gradient.SetVec(start, v)
					return
				}
				gradient.SetVec(start+contests[0].own, v)
				gradient.SetVec(start+contests[0].other, -v)
			}
			gradient.Zero()
			for k, j := range cols {
				set(int(j)*s.outputs, values[k])
			}
			if s.size > size {
				set(size, 1)
			}
			gram.SymRankOne(gram, 1, gradient)
		}
	})
}

// keepFlatPart projects v on the null space of a Gram matrix, with its columns scaled alike.
func keepFlatPart(v []float64, gram *mat.SymDense) bool {
	n := len(v)
	scales, scaled := make([]float64, n), mat.NewSymDense(n, nil)
	for i := range n {
		scales[i] = cmp.Or(math.Sqrt(gram.At(i, i)), 1)
		for j := range i + 1 {
			scaled.SetSym(j, i, gram.At(j, i)/(scales[i]*scales[j]))
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(scaled, true) {
		return false
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	given := floats.MulTo(make([]float64, n), v, scales)
	clear(v)
	for k, value := range eigen.Values(nil) {
		if vector := mat.Col(nil, k, &vectors); value < flatEigenvalue {
			floats.AddScaled(v, floats.Dot(vector, given), vector)
		}
	}
	floats.Div(v, scales)
	return true
}

// telling returns the places of x that move some score by a tenth of the most that any does.
func (s *separator) telling(direction []float64, size int) (places []int) {
	reach := make([]float64, size)
	eachRow(s.model.Matrix(), func(_ int, cols []int32, values []float64) {
		for k, j := range cols {
			for place := int(j) * s.outputs; place < int(j+1)*s.outputs; place++ {
				reach[place] = max(reach[place], math.Abs(values[k]*direction[place]))
			}
		}
	})
	most := slices.Max(reach)
	for place := range reach {
		if reach[place] > most/10 {
			places = append(places, place)
		}
	}
	order.By(places, func(a, b int) int { return cmp.Compare(reach[b], reach[a]) })
	return places
}
