package prox

import (
	"fmt"
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/num"
)

// ClassIndex sets dst[i] to the rank of labels[i] among the distinct labels, and
// returns those in rising order. It belongs to set-up, and allocates.
func ClassIndex[S num.Float](dst []int32, labels []S) (classes []float64, err error) {
	for i, label := range labels {
		if !num.Finite(float64(label)) {
			return nil, fmt.Errorf("label %d is %v", i, label)
		}
	}
	sorted := slices.Clone(labels)
	slices.Sort(sorted)
	sorted = slices.Compact(sorted)
	for i, label := range labels {
		rank, _ := slices.BinarySearch(sorted, label)
		dst[i] = int32(rank)
	}
	classes = make([]float64, len(sorted))
	num.Convert(classes, sorted)
	return classes, nil
}

// MultinomialValue returns the sum over the rows of z of weights[i] times
// (logsumexp(row) - row[class[i]]). z is row-major with k columns and a row for
// each element of class. Nil weights mean 1.
func MultinomialValue[S, W num.Float](z []S, k int, class []int32, weights []W) float64 {
	sum := 0.0
	for i, c := range class {
		row := z[i*k:][:k]
		peak := argMax(row)
		top, rest := float64(row[peak]), 0.0
		for j, x := range row {
			if j != peak {
				rest += math.Exp(float64(x) - top)
			}
		}
		sum += weightAt(weights, i) * (top - float64(row[c]) + math.Log1p(rest))
	}
	return sum
}

// MultinomialGradient sets dst to factor times the gradient of [MultinomialValue].
func MultinomialGradient[D, S, W num.Float](dst []D, z []S, k int, class []int32, factor float64, weights []W) {
	for i, c := range class {
		row, out := z[i*k:][:k], dst[i*k:][:k]
		top := float64(row[argMax(row)])
		// Summing the other classes apart keeps a well-fitted row's small gradient accurate.
		var own, others float64
		for j, x := range row {
			e := 1.0
			if float64(x) != top {
				e = math.Exp(float64(x) - top)
			}
			out[j] = D(e)
			if j == int(c) {
				own = e
			} else {
				others += e
			}
		}
		unit := factor * weightAt(weights, i) / (own + others)
		scale(out, unit, out)
		out[c] = D(-unit * others)
	}
}

func argMax[S num.Float](row []S) int {
	peak := 0
	for j, x := range row {
		if x > row[peak] {
			peak = j
		}
	}
	return peak
}
