package groupwise

import (
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/groups"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/prox"
)

// Max returns the largest element.
func Max() Function { return Function{value: largest, prox: largestProx} }

func largest(z []float64, _ float64) float64 { return slices.Max(z) }

// largestProx lowers the top elements to one level, as the conjugate's set is the simplex.
func largestProx(z []float64, t, _ float64, w *Workspace) {
	excess, top := w.spare[:len(z)], 0
	prox.Simplex(excess, z, t, w.prox)
	for i, x := range z {
		if x > z[top] {
			top = i
		}
	}
	level := z[top] - excess[top]
	for i, x := range z {
		z[i] = min(x, level)
	}
}

// SumLargest returns the sum of the count largest elements, or of all if there are
// fewer. A fraction of count takes that share of the next one.
func SumLargest(count float64) Function {
	return Function{parameter: count, value: sumLargest, prox: sumLargestProx}
}

func sumLargest(z []float64, count float64) (sum float64) {
	slices.Sort(z)
	for i := len(z) - 1; i >= 0 && count > 0; i, count = i-1, count-1 {
		sum += min(count, 1) * z[i]
	}
	return sum
}

func sumLargestProx(z []float64, t, count float64, w *Workspace) {
	if t == 0 || count == 0 {
		return
	}
	slope := w.spare[:len(z)]
	prox.SimplexBox(slope, z, t*min(count, float64(len(z))), prox.Bound[float64]{}, prox.Bound[float64]{All: t}, w.prox)
	for i, y := range slope {
		z[i] -= y
	}
}

// LogSumExp returns the logarithm of the sum of the exponentials.
func LogSumExp() Function { return Function{value: logSumExp, prox: logSumExpProx, gradient: softmax} }

func logSumExp(z []float64, _ float64) float64 {
	top, sum := slices.Max(z), 0.0
	for _, x := range z {
		sum += math.Exp(x - top)
	}
	return top + math.Log(sum)
}

func softmax(z []float64, _ float64) {
	top, sum := slices.Max(z), 0.0
	for i, x := range z {
		z[i] = math.Exp(x - top)
		sum += z[i]
	}
	scale(z, 1/sum)
}

// logSumExpProx seeks how far the value falls. Given that, each element's fall y solves
// y = t exp(z - y - value), which is the condition of the prox of an entropy.
func logSumExpProx(z []float64, t, _ float64, w *Workspace) {
	if t == 0 {
		return
	}
	before, fall, sum := logSumExp(z, 0), w.spare[:len(z)], 0.0
	root(t, func(drop float64) float64 {
		sum = 0
		for i, x := range z {
			fall[i] = prox.KL(x-before+drop, 1, t)
			sum += fall[i]
		}
		if math.Abs(t-sum) <= 0x1p-50*t { // a short step leaves the drop undetermined
			return 0
		}
		return t - sum
	})
	for i, y := range fall {
		z[i] -= y * (t / sum)
	}
}

// Shortfalls sets dst to how far each element lies below the largest of its group.
func Shortfalls[D, S num.Float](dst []D, z []S, l *groups.Layout, w *Workspace) {
	clearUngrouped(dst, l)
	transform(dst, z, l, w, func(_ int, group []float64) {
		top := slices.Max(group)
		for i, x := range group {
			group[i] = top - x
		}
	})
}
