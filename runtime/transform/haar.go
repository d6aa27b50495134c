package transform

import "math"

// NewHaar returns the Haar wavelet basis, taken to full depth along each axis in
// turn. Along an axis the scaled mean comes first, then the details from coarsest
// to finest; a detail is positive where the earlier half is larger.
//
// Any length works. An odd block out waits for the next level, and blocks of
// unequal size are weighted so that a constant has no detail.
func NewHaar(shape []int) *Basis {
	return newBasis(shape, func(n, inner int) axisBasis {
		h := &haar{n: n, inner: inner}
		for width := 1; width < n; width *= 2 {
			blocks := (n + width - 1) / width
			last := float64(min(n-(blocks/2*2-1)*width, width))
			both := last + float64(width)
			h.levels = append(h.levels, haarLevel{blocks, math.Sqrt(float64(width) / both), math.Sqrt(last / both)})
		}
		return h
	})
}

type haar struct {
	n, inner int
	levels   []haarLevel // finest first
}

// haarLevel pairs up blocks. Only the last pair can be unequal, with these weights.
type haarLevel struct {
	blocks      int
	left, right float64
}

func (l haarLevel) weights(pair int) (left, right float64) {
	if pair == l.blocks/2-1 {
		return l.left, l.right
	}
	return math.Sqrt2 / 2, math.Sqrt2 / 2
}

func (h *haar) forward(dst, src []float64) {
	w := h.inner
	for ; len(src) > 0; dst, src = dst[h.n*w:], src[h.n*w:] {
		for _, l := range h.levels {
			pairs := l.blocks / 2
			details := dst[(l.blocks-pairs)*w:]
			for p := range pairs {
				c, s := l.weights(p)
				for i := p * w; i < (p+1)*w; i++ {
					a, b := src[i+p*w], src[i+p*w+w]
					src[i], details[i] = c*a+s*b, s*a-c*b
				}
			}
			copy(src[pairs*w:], src[2*pairs*w:l.blocks*w])
		}
		copy(dst[:w], src)
	}
}

func (h *haar) inverse(dst, src []float64) {
	w := h.inner
	for ; len(src) > 0; dst, src = dst[h.n*w:], src[h.n*w:] {
		copy(dst[:w], src)
		for depth := len(h.levels) - 1; depth >= 0; depth-- {
			l := h.levels[depth]
			pairs := l.blocks / 2
			details := src[(l.blocks-pairs)*w:]
			copy(dst[2*pairs*w:l.blocks*w], dst[pairs*w:])
			for p := pairs - 1; p >= 0; p-- {
				c, s := l.weights(p)
				for i := p * w; i < (p+1)*w; i++ {
					mean, detail := dst[i], details[i]
					dst[i+p*w], dst[i+p*w+w] = c*mean+s*detail, s*mean-c*detail
				}
			}
		}
	}
}
