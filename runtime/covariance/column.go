package covariance

import (
	"math"

	"github.com/proxgen/proxgen/runtime/factor"
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/internal/thin"
)

const (
	columnsPerPoll = 32 // reading the clock costs as much as a small column
	// The other columns will move this one's solution again, so it need only shrink its squared moves by this factor.
	reduction  = 1e-3
	rounding   = 1e-30 // a squared move below this share of the diagonal changes only last digits
	mostSweeps = 200
	// A Newton step on the support costs about as much as so many sweeps, or one for every supportShare of its size.
	newtonSweeps, supportShare = 4, 24
	pivotFloor                 = 1e-13 // the share of its diagonal entry that a pivot keeps
)

// column is the dual of one column's problem, a lasso: minimise beta'W beta / 2 less the
// sum of min(lower beta, upper beta). The new column is W beta.
type column struct {
	lower, upper, image, step []float64
	support                   []int32
	cholesky                  *factor.Cholesky
	work                      float64
}

func newColumn(n int) column {
	v := kernel.Buffers(4, n)
	return column{lower: v[0], upper: v[1], image: v[2], step: v[3], support: make([]int32, 0, n), cholesky: factor.NewCholesky(n, nil)}
}

// maximise renews column p of W. It returns the sum of the entries' changes, each times its entry of X.
func (a *Ascent) maximise(c component, p int) (change float64) {
	l, row, beta, own := &a.column, int(c.members[p])*a.n, c.beta.Row(p), c.w.Row(p)
	for q, j := range c.members {
		l.lower[q], l.upper[q] = a.Lower[row+int(j)], a.Upper[row+int(j)]
	}
	l.lower[p], l.upper[p] = math.Inf(-1), math.Inf(1) // which keeps beta[p] at 0
	image := l.image[:len(beta)]
	l.multiply(c.w, beta)
	goal, pivot := 0.0, 0.0
	for sweep, idle := 0, 0; sweep < mostSweeps; sweep++ {
		moved := l.sweep(c.w, beta)
		if pivot = own[p] - kernel.Dot(beta, image); sweep == 0 {
			goal = reduction * moved
		}
		// The pivot is how far W is from singular, and the scale of what the column may be wrong by.
		if !(moved > max(min(goal, reduction*reduction*pivot), rounding*own[p])) {
			break
		}
		if idle++; idle >= newtonSweeps+len(l.support)/supportShare {
			l.newton(c.w, beta)
			idle = 0
		}
	}
	if !(pivot > 0) {
		clear(beta)
		return math.Inf(1)
	}
	image[p], c.pivots[p] = own[p], pivot
	for q, entry := range image {
		change += math.Abs((entry - own[q]) * beta[q])
		own[q], c.w.Row(q)[p] = entry, entry
	}
	return change / pivot
}

func (l *column) multiply(w thin.Block, beta []float64) {
	clear(l.image[:len(beta)])
	kernel.AddMulVecTrans(l.image[:len(beta)], 1, w, beta)
}

// sweep minimises along each coordinate, lists the support, and returns the squared length of the moves.
func (l *column) sweep(w thin.Block, beta []float64) (moved float64) {
	image, lower, upper := l.image[:len(beta)], l.lower[:len(beta)], l.upper[:len(beta)]
	l.support = l.support[:0]
	for q, from := range beta {
		if from == 0 && lower[q] <= image[q] && image[q] <= upper[q] {
			continue
		}
		row := w.Row(q)
		rest := image[q] - row[q]*from
		if beta[q] = (min(max(rest, lower[q]), upper[q]) - rest) / row[q]; beta[q] != 0 {
			l.support = append(l.support, int32(q))
		}
		by := beta[q] - from
		moved += row[q] * by * by
		kernel.Axpy(image, by, row)
	}
	l.work += float64(len(beta) * (len(l.support) + 1))
	return moved
}

// newton moves towards the minimum with the present signs, as far as they hold.
func (l *column) newton(w thin.Block, beta []float64) {
	system, step := l.cholesky.Matrix(len(l.support)), l.step[:len(l.support)]
	for k, q := range l.support {
		from, to := w.Row(int(q)), system.Row(k)[k:]
		for m, r := range l.support[k:] {
			to[m] = from[r]
		}
		if step[k] = l.upper[q] - l.image[q]; beta[q] > 0 {
			step[k] = l.lower[q] - l.image[q]
		}
	}
	l.work += math.Pow(float64(len(step)), 3) / 6
	if _, ok := l.cholesky.FactorBoosted(pivotFloor); !ok {
		return
	}
	l.cholesky.Solve(step)
	share := 1.0
	for k, q := range l.support {
		if reach := -beta[q] / step[k]; reach > 0 && l.lower[q] < l.upper[q] {
			share = min(share, reach)
		}
	}
	for k, q := range l.support {
		beta[q] += share * step[k]
	}
	l.multiply(w, beta)
}
