package custom

// expectileLoss is half the sum of the squared errors, where an error counts
// level times if z lies below its target, and 1 - level times if above.
func expectileLoss(z, b []float64, level float64) (sum float64) {
	for i := range z {
		r := z[i] - b[i]
		sum += expectileWeight(r, level) * r * r / 2
	}
	return sum
}

func expectileGradient(dst, z, b []float64, level float64) {
	for i := range z {
		r := z[i] - b[i]
		dst[i] = expectileWeight(r, level) * r
	}
}

func expectileWeight(r, level float64) float64 {
	if r < 0 {
		return level
	}
	return 1 - level
}
