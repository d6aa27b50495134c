package prox

import (
	"math"

	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/proxgen/proxgen/runtime/factor"
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/internal/thin"
)

const (
	// largeOrder is the order from which it pays to look for a low rank.
	largeOrder = 128
	// lowRankShare is the order over the greatest size of a subspace that is cheaper than a full decomposition.
	lowRankShare = 3
	// ritzAccuracy is the residual of a Ritz pair, over the threshold times the greatest singular value.
	ritzAccuracy = 1e-11
	firstLook    = 16 // Lanczos steps, after which looks are a quarter further apart each time
)

// lanczos finds the few eigenvalues of a Gram matrix that exceed a level (Golub and Van
// Loan, "Matrix Computations", section 10.1, with full reorthogonalisation). It may
// miss some, as of a repeated eigenvalue, so a Cholesky factor proves that none is left.
type lanczos struct {
	tridiagonal
	values, along []float64
	cholesky      *factor.Cholesky
	multiplier    kernel.Multiplier[float64, float64]
}

func newLanczos(rows, n int) *lanczos {
	most := n/lowRankShare + 1
	return &lanczos{
		tridiagonal: newTridiagonal(most), values: make([]float64, most), along: make([]float64, most+1),
		cholesky: factor.NewCholesky(n, nil), multiplier: kernel.NewMultiplier[float64, float64](rows, 0, nil),
	}
}

// singularAboveByLanczos is singularAboveByGram for a result of low rank. It leaves the Gram matrix as it is.
func (w *Spectral) singularAboveByLanczos(t float64) (sigma []float64, right thin.Block, ok bool) {
	l, n := w.lanczos, w.eigen.n
	gram, basis := thin.Rows(w.eigen.a, n, n), thin.Rows(w.eigen.vectors, n, n)
	thin.Scatter(basis.Row(0), 0)
	thin.Orthonormalise(basis, 0, l.along, l.work)
	for steps, look := 1, firstLook; steps <= n/lowRankShare; steps++ {
		kernel.MulVec(basis.Row(steps), gram, basis.Row(steps-1))
		thin.Orthonormalise(basis, steps, l.along, l.work)
		l.diagonal[steps-1], l.beside[steps-1] = l.along[steps-1], l.along[steps]
		if steps < look && l.along[steps] != 0 {
			continue
		}
		look += look / 4
		values, ritz, state := l.look(steps, t, w.left)
		if state == hopeless || state == unfinished && (l.along[steps] == 0 || len(values) > n/(2*lowRankShare*lowRankShare) && 2*len(values) > steps) {
			break
		}
		if state == finished {
			right = thin.Rows(w.eigen.vectors[steps*n:], len(values), n)
			clear(right.Data)
			kernel.AddMulThin(right.Data, ritz, basis.Data, n)
			return values, right, l.prove(gram, values, right, t)
		}
	}
	return nil, right, false
}

type ritzState uint8

const (
	unfinished ritzState = iota
	finished
	hopeless
)

// look returns the Ritz values above t², and their vectors in the basis, which it keeps in storage.
func (l *lanczos) look(steps int, t float64, storage []float64) (values []float64, vectors thin.Block, state ritzState) {
	leading := tridiagonal{l.diagonal[:steps], l.beside[:steps], l.factors[:steps], l.work}
	link := leading.beside[steps-1]
	leading.beside[steps-1] = 0
	defer func() { leading.beside[steps-1] = link }()

	values = l.values[:steps]
	copy(values, leading.diagonal)
	copy(l.work, leading.beside)
	if !(gonum.Implementation{}).Dsterf(steps, values, l.work) || t*t < gramReach*gramReach*values[steps-1] {
		return nil, vectors, hopeless
	}
	first, greatest := steps, values[steps-1]
	for first > 0 && values[first-1] > t*t {
		first--
	}
	if first == 0 {
		return values, vectors, unfinished
	}
	// The first value below the level comes along, to see that it will stay there.
	vectors = thin.Rows(storage, steps-first+1, steps)
	if !leading.inverseIteration(vectors, values[first-1:], greatest) {
		return nil, vectors, hopeless
	}
	for k := range vectors.Rows {
		allowed := ritzAccuracy * t * math.Sqrt(greatest)
		if k == 0 {
			allowed = max(allowed, (t*t-values[first-1])/4)
		}
		if math.Abs(link*vectors.Row(k)[steps-1]) > allowed {
			return values[first:], vectors, unfinished
		}
	}
	return values[first:], vectors.Slice(1, vectors.Rows, 0, steps), finished
}

// prove reports whether the Gram matrix less the given eigenpairs lies below t². It turns the values into their roots.
func (l *lanczos) prove(gram thin.Block, values []float64, vectors thin.Block, t float64) bool {
	rest := kernel.View(l.cholesky.Matrix(gram.Rows))
	for i := range gram.Rows {
		kernel.Scale(rest.Row(i)[i:], -1, gram.Row(i)[i:])
		rest.Row(i)[i] += t * t
	}
	if len(values) > 0 {
		l.multiplier.Add(kernel.Product[float64, float64]{C: rest, Alpha: 1, A: vectors.T(), Scale: values, B: vectors, Upper: true})
	}
	for k, square := range values {
		values[k] = math.Sqrt(square)
	}
	return l.cholesky.Factor()
}
