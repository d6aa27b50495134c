package spectral

import (
	"math"
	"math/rand/v2"
	"testing"
)

// bound runs Lanczos on a diagonal map, whose largest eigenvalue is plain to see.
func bound(eigenvalues []float64) float64 {
	var l Lanczos
	n := len(eigenvalues)
	v, previous, w := make([]float64, n), make([]float64, n), make([]float64, n)
	Start(&l, v)
	for more := true; more; more = Step(&l, v, previous, w) {
		for i, e := range eigenvalues {
			w[i] = e * v[i]
		}
	}
	return l.Bound()
}

func TestBoundIsNeitherLowNorLoose(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for name, bulk := range map[string]func() float64{
		"uniform":   r.Float64,
		"decaying":  func() float64 { return math.Pow(r.Float64(), 20) },
		"clustered": func() float64 { return 1 - 0.01*r.Float64() },
		"two":       func() float64 { return float64(r.IntN(2)) },
		"zero":      func() float64 { return 0 },
	} {
		for _, n := range []int{1, 2, 7, 300, 50000} {
			for _, top := range []float64{1, 1.03, 1.1, 2, 1e9} {
				eigenvalues := make([]float64, n)
				for i := range eigenvalues {
					eigenvalues[i] = bulk()
				}
				eigenvalues[r.IntN(n)] = top
				if got := bound(eigenvalues); !(got >= top && got <= 1.05*top) {
					t.Errorf("%s, n = %d: %v for the eigenvalue %v", name, n, got, top)
				}
			}
		}
	}
	if got := bound(make([]float64, 9)); got != 0 {
		t.Errorf("the zero map gives %v", got)
	}
}
