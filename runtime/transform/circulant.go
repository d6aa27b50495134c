package transform

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"
)

// circulant is a cyclic convolution of flat vectors, with a kernel whose taps lie at
// offsets around the middle one. Its largest gain bounds the norm of any part of it.
type circulant struct {
	offsets        []int32
	slack          float64 // covers the frequencies between those sampled
	fft            *fourier.FFT
	line           []float64
	gain, spectrum []complex128
}

func newCirculant(length int, offsets []int32) *circulant {
	return &circulant{
		offsets: offsets, slack: 1, fft: fourier.NewFFT(length), line: make([]float64, length),
		gain: make([]complex128, length/2+1), spectrum: make([]complex128, length/2+1),
	}
}

// newProbe returns a small circulant whose bound holds for an array of any size.
// Between m even samples, a trigonometric polynomial of degree r exceeds the
// largest by at most a factor 1 / cos(pi r / m); that applies to each axis in turn.
func newProbe(radius extent) *circulant {
	var stride extent
	length, slack := 1, 1.0
	for axis := 2; axis >= 0; axis-- {
		samples := smoothLength(16 * radius[axis])
		stride[axis] = length
		length *= samples
		slack /= math.Cos(math.Pi * float64(radius[axis]) / float64(samples))
	}
	c := newCirculant(length, tapOffsets(radius, stride))
	c.slack = slack
	return c
}

// set takes the kernel, and returns a bound on its gain.
func (c *circulant) set(taps []float64) float64 {
	n, centre := len(c.line), c.offsets[len(taps)/2]
	clear(c.line)
	for k, offset := range c.offsets {
		c.line[(n+int(offset-centre))%n] = taps[k]
	}
	c.fft.Coefficients(c.gain, c.line)
	peak := 0.0
	for i, g := range c.gain {
		peak = max(peak, cmplx.Abs(g))
		c.gain[i] = g * complex(1/float64(n), 0) // the inverse FFT does not normalise
	}
	return peak * c.slack
}

func (c *circulant) apply(dst, x []float64, adjoint bool) {
	c.fft.Coefficients(c.spectrum, x)
	for i, g := range c.gain {
		if adjoint {
			g = cmplx.Conj(g)
		}
		c.spectrum[i] *= g
	}
	c.fft.Sequence(dst, c.spectrum)
}
