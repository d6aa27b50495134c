package linalg

import "slices"

// memo holds the last argument of a product, and its result. A nil memo holds nothing.
type memo struct {
	argument, result []float64
	known            bool
}

func newMemo(arguments, results int) *memo {
	return &memo{argument: make([]float64, arguments), result: make([]float64, results)}
}

// recall sets dst to the result for x, and reports whether it had that.
func (m *memo) recall(dst, x []float64) bool {
	if m == nil || !m.known || !slices.Equal(x, m.argument) {
		return false
	}
	copy(dst, m.result)
	return true
}

func (m *memo) keep(result, x []float64) {
	if m != nil {
		copy(m.argument, x)
		copy(m.result, result)
		m.known = true
	}
}

func (m *memo) forget() {
	if m != nil {
		m.known = false
	}
}
