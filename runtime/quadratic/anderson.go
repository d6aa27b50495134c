package quadratic

import (
	"github.com/proxgen/proxgen/runtime/factor"
	"github.com/proxgen/proxgen/runtime/internal/kernel"
)

// memory is how many sweeps one extrapolation combines.
const memory = 5

// anderson remembers the points after the last sweeps.
type anderson struct {
	points   [memory + 1][]float64
	count    int
	cholesky *factor.Cholesky
	weights  [memory]float64
}

func newAnderson() anderson {
	return anderson{cholesky: factor.NewCholesky(memory, nil)}
}

// Extrapolate notes Point. After every few sweeps it sets Candidate to the
// combination of their results whose combined move is shortest, and reports true.
func (m *Model) Extrapolate() bool {
	a, n := &m.anderson, len(m.Set)
	copy(a.points[a.count], m.Point)
	if a.count++; a.count <= memory {
		return false
	}
	a.count = 0
	moves := a.points[:memory]
	for i, move := range moves {
		for k, next := range a.points[i+1][:n] {
			move[k] = next - move[k]
		}
	}
	products, scaled := a.cholesky.Matrix(memory), m.step[:n]
	for i, move := range moves {
		for k, d := range m.Diagonal {
			scaled[k] = d * move[k]
		}
		for j := i; j < memory; j++ {
			products.Row(i)[j] = kernel.Dot(scaled, moves[j])
		}
		a.weights[i] = 1
	}
	if _, ok := a.cholesky.FactorBoosted(pivotFloor); !ok {
		return false
	}
	a.cholesky.Solve(a.weights[:])
	total, earlier := 0.0, 0.0
	for _, w := range a.weights {
		total += w
	}
	// Going back from the last point leaves a coordinate that never moved exactly where it is.
	copy(m.Candidate, m.Point)
	for i, move := range moves[1:] {
		earlier += a.weights[i] / total
		kernel.Axpy(m.Candidate, -earlier, move[:n])
	}
	m.face.halvings = 0
	return true
}
