package transform

import (
	"math"
	"math/cmplx"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/isa"
)

// NewDCT returns the orthonormal DCT-II along every axis. Short axes use a matrix
// product; the others cost O(n log n), whatever the factors of n.
func NewDCT(shape []int) *Basis {
	return newBasis(shape, func(n, inner int) axisBasis {
		if n <= matrixLimit(n, product(shape)/n) {
			return newMatrixDCT(n, inner)
		}
		return newFastDCT(n, inner)
	})
}

// matrixLimit returns the length up to which a matrix product beats the FFT on so
// many lines of length n, as fitted to BenchmarkBasis. NEON's is not measured: it has
// half the lanes of AVX2.
func matrixLimit(n, lines int) int {
	limit := [...]int{isa.Go: 24, isa.AVX2: 256, isa.AVX512: 512, isa.NEON: 128}[isa.Active()]
	if lines < 8 { // bound by memory, not arithmetic
		limit = min(limit, 48)
	}
	if roughPart(n, 13) > 1 {
		limit *= 2
	}
	return limit
}

// dctScale returns the factor that gives cosine k of n unit length.
func dctScale(k, n int) float64 { return math.Sqrt(float64(min(k+1, 2)) / float64(n)) }

type matrixDCT struct {
	n, inner            int
	cosines, transposed []float64
}

func newMatrixDCT(n, inner int) *matrixDCT {
	d := &matrixDCT{n, inner, kernel.Aligned(n * n), kernel.Aligned(n * n)}
	period := make([]float64, 4*n)
	for j := range period {
		period[j] = math.Cos(math.Pi * float64(j) / float64(2*n))
	}
	for k := range n {
		scale := dctScale(k, n)
		for i := range n {
			c := scale * period[(2*i+1)*k%(4*n)]
			d.cosines[k*n+i], d.transposed[i*n+k] = c, c
		}
	}
	return d
}

func (d *matrixDCT) forward(dst, src []float64) { d.multiply(dst, src, d.cosines, d.transposed) }
func (d *matrixDCT) inverse(dst, src []float64) { d.multiply(dst, src, d.transposed, d.cosines) }

func (d *matrixDCT) multiply(dst, src, m, transposed []float64) {
	clear(dst)
	if d.inner == 1 {
		lines := kernel.Block[float64]{Rows: len(src) / d.n, Cols: d.n, Down: d.n, Right: 1, Data: src}
		kernel.AddMulThin(dst, lines, transposed, d.n)
		return
	}
	matrix := kernel.Block[float64]{Rows: d.n, Cols: d.n, Down: d.n, Right: 1, Data: m}
	for slab := d.n * d.inner; len(src) > 0; dst, src = dst[slab:], src[slab:] {
		kernel.AddMulThin(dst[:slab], matrix, src[:slab], d.inner)
	}
}

// fastDCT is Makhoul's algorithm: with the even elements first and the odd ones
// after them in reverse, Fourier coefficient k, turned a little, holds cosine
// coefficients k and n - k.
type fastDCT struct {
	inner    int
	fft      realFFT
	line     []float64
	spectrum []complex128
	turn     []complex128
}

func newFastDCT(n, inner int) *fastDCT {
	d := &fastDCT{inner, newRealFFT(n), make([]float64, n), make([]complex128, n/2+1), make([]complex128, n/2+1)}
	for k := range d.turn {
		d.turn[k] = cmplx.Rect(dctScale(k, n), -math.Pi*float64(k)/float64(2*n))
	}
	return d
}

func (d *fastDCT) forward(dst, src []float64) {
	n, w := len(d.line), d.inner
	for line := range len(src) / n {
		first := line/w*n*w + line%w
		in, out := src[first:], dst[first:]
		for i := range n / 2 {
			d.line[i], d.line[n-1-i] = in[2*i*w], in[(2*i+1)*w]
		}
		if n%2 == 1 {
			d.line[n/2] = in[(n-1)*w]
		}
		d.fft.Coefficients(d.spectrum, d.line)
		out[0] = real(d.turn[0]) * real(d.spectrum[0])
		for k := 1; k <= n/2; k++ {
			c := d.turn[k] * d.spectrum[k]
			out[(n-k)*w], out[k*w] = -imag(c), real(c)
		}
	}
}

func (d *fastDCT) inverse(dst, src []float64) {
	n, w := len(d.line), d.inner
	for line := range len(src) / n {
		first := line/w*n*w + line%w
		in, out := src[first:], dst[first:]
		d.spectrum[0] = complex(real(d.turn[0])*in[0], 0)
		for k := 1; k <= n/2; k++ {
			d.spectrum[k] = cmplx.Conj(d.turn[k]) * complex(in[k*w]/2, -in[(n-k)*w]/2)
		}
		d.fft.Sequence(d.line, d.spectrum)
		for i := range n / 2 {
			out[2*i*w], out[(2*i+1)*w] = d.line[i], d.line[n-1-i]
		}
		if n%2 == 1 {
			out[(n-1)*w] = d.line[n/2]
		}
	}
}
