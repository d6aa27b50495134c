package quadratic

import (
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/internal/thin"
	"github.com/proxgen/proxgen/runtime/num"
)

// Probabilities recovers those of the multinomial loss from its slopes, which for
// each row are its weight times the probabilities, less the weight at its own
// class. It sets spread to the mean nonzero eigenvalue of each row's Hessian.
func Probabilities(p, spread, slopes, weights []float64, damping float64) {
	classes := len(p) / max(len(weights), 1)
	for i, w := range weights {
		row, inverse, variance := p[i*classes:][:classes], num.Select(w > 0, 1/w, 0), 0.0
		for k, slope := range slopes[i*classes:][:classes] {
			share := slope * inverse
			variance += max(share, -share) * (1 - max(share, -share))
			if row[k] = share; share < 0 {
				row[k]++
			}
		}
		spread[i] = w * (max(variance, 0)/float64(max(classes-1, 1)) + damping)
	}
}

// SoftmaxProduct multiplies each row of v by weight (diag(p) - p p' + damping I), in place.
func SoftmaxProduct(v, p, weights []float64, damping float64) {
	classes := len(p) / max(len(weights), 1)
	for i, w := range weights {
		row, shares, mean := v[i*classes:][:classes], p[i*classes:][:classes], 0.0
		for k, share := range shares {
			mean += share * row[k]
		}
		for k, share := range shares {
			row[k] = w * (share*(row[k]-mean) + damping*row[k])
		}
	}
}

// RowMeans sets each element of dst to the mean of a row of the row-major v.
func RowMeans(dst, v []float64) {
	width := len(v) / max(len(dst), 1)
	for i := range dst {
		sum := 0.0
		for _, x := range v[i*width:][:width] {
			sum += x
		}
		dst[i] = sum / float64(width)
	}
}

// Scatter fills v with numbers of mean 0 and variance 1 that look random, and depend only on the round.
func Scatter(v []float64, round int) {
	thin.Scatter(v, round)
	kernel.Scale(v, 3.4641, v) // the root of 12
}
