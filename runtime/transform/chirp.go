package transform

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"
)

// realFFT is an unnormalised Fourier transform of real sequences, and its inverse.
type realFFT interface {
	Coefficients(dst []complex128, seq []float64) []complex128
	Sequence(dst []float64, coeff []complex128) []float64
}

// newRealFFT avoids gonum's FFT where a large prime factor makes it quadratic.
func newRealFFT(n int) realFFT {
	if roughPart(n, 100) == 1 {
		return fourier.NewFFT(n)
	}
	return newChirpFFT(n)
}

// chirpFFT is Bluestein's algorithm: since 2jk = j² + k² - (k-j)², a Fourier
// transform of any length is a convolution, which can be padded to a good one.
type chirpFFT struct {
	fft              *fourier.CmplxFFT
	chirp, gain, pad []complex128
}

func newChirpFFT(n int) *chirpFFT {
	m := smoothLength(2*n - 1)
	f := &chirpFFT{fourier.NewCmplxFFT(m), make([]complex128, n), make([]complex128, m), make([]complex128, m)}
	for j := range n {
		f.chirp[j] = cmplx.Rect(1, -math.Pi*float64(int64(j)*int64(j)%int64(2*n))/float64(n))
		tap := cmplx.Conj(f.chirp[j]) * complex(1/float64(m), 0)
		f.gain[j], f.gain[(m-j)%m] = tap, tap
	}
	f.fft.Coefficients(f.gain, f.gain)
	return f
}

// convolve leaves in pad the transform of what it held, each element short of a
// factor chirp.
func (f *chirpFFT) convolve() {
	for j, c := range f.chirp {
		f.pad[j] *= c
	}
	clear(f.pad[len(f.chirp):])
	f.fft.Coefficients(f.pad, f.pad)
	for j, g := range f.gain {
		f.pad[j] *= g
	}
	f.fft.Sequence(f.pad, f.pad)
}

func (f *chirpFFT) Coefficients(dst []complex128, seq []float64) []complex128 {
	for j, x := range seq {
		f.pad[j] = complex(x, 0)
	}
	f.convolve()
	for k := range dst {
		dst[k] = f.chirp[k] * f.pad[k]
	}
	return dst
}

func (f *chirpFFT) Sequence(dst []float64, coeff []complex128) []float64 {
	n := len(dst)
	for k, c := range coeff {
		f.pad[k], f.pad[(n-k)%n] = cmplx.Conj(c), c
	}
	f.convolve()
	for j := range dst {
		dst[j] = real(f.chirp[j] * f.pad[j])
	}
	return dst
}
