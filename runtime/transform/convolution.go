package transform

import (
	"fmt"
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/isa"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/parallel"
)

// Convolution is a true convolution with a centred kernel. The array is taken as
// zero outside, and the result has its shape. Small kernels are applied directly
// and large ones by FFT, whichever should be faster.
//
// Each axis is padded by the kernel's radius. That turns the convolution into one
// of flat vectors, so one loop and one FFT serve any number of axes.
type Convolution struct {
	kernelShape extent
	radius      extent    // cut to what can reach from one element to another
	taps        []float64 // the kernel within radius
	reversed    []float64
	offsets     []int32 // of the taps in the padded array, from the first
	normBound   float64

	rowStart  []int // where the array's contiguous rows lie once padded
	rowLength int
	margin    int // zeros on either side of the padded array in the input
	in, out   []float64

	byFFT bool
	// filter does the work if byFFT. Otherwise it is small, and only bounds the norm.
	filter *circulant

	pool *parallel.Pool
	pass convolutionPass
}

// extent holds a number for each axis. Missing axes have length 1.
type extent [3]int

// NewConvolution prepares to convolve arrays of one to three axes. A kernel with
// fewer axes acts on the leading ones, so that of an image serves each colour.
// The kernel is zero until [SetKernel].
func NewConvolution(shape, kernelShape []int) (*Convolution, error) {
	return newConvolution(shape, kernelShape, fftIsFaster)
}

func newConvolution(shape, kernelShape []int, useFFT func(taps, length int) bool) (*Convolution, error) {
	if err := checkConvolution(shape, kernelShape); err != nil {
		return nil, err
	}
	c := &Convolution{kernelShape: extent{1, 1, 1}}
	size := extent{1, 1, 1}
	copy(size[:], shape)
	copy(c.kernelShape[:], kernelShape)
	var stride extent
	length, lastAxis := 1, 0 // after lastAxis, nothing is padded
	for axis := 2; axis >= 0; axis-- {
		r := min(c.kernelShape[axis]/2, size[axis]-1)
		if r > 0 {
			lastAxis = max(lastAxis, axis)
		}
		c.radius[axis], stride[axis] = r, length
		c.margin += r * length
		length *= size[axis] + r
	}
	if c.margin > math.MaxInt32/2 {
		return nil, fmt.Errorf("shape %v is too large to convolve with a kernel of shape %v", shape, kernelShape)
	}
	c.offsets = tapOffsets(c.radius, stride)
	taps := len(c.offsets)
	c.taps, c.reversed = make([]float64, taps), make([]float64, taps)

	c.rowLength = product(size[lastAxis:])
	c.rowStart = make([]int, product(size[:lastAxis]))
	for row := range c.rowStart {
		for axis, rest := lastAxis-1, row; axis >= 0; axis-- {
			c.rowStart[row] += rest % size[axis] * stride[axis]
			rest /= size[axis]
		}
	}

	if c.byFFT = useFFT(taps, length); c.byFFT {
		length, c.margin = 4*smoothLength((length+3)/4), 0
		c.filter = newCirculant(length, c.offsets)
	} else {
		c.filter = newProbe(c.radius)
	}
	c.in, c.out = kernel.Aligned(length+2*c.margin), kernel.Aligned(length)
	return c, nil
}

func checkConvolution(shape, kernelShape []int) error {
	if len(kernelShape) == 0 || len(kernelShape) > len(shape) || len(shape) > len(extent{}) {
		return fmt.Errorf("a kernel of shape %v cannot act on shape %v: it needs one to three axes, and no more than its argument", kernelShape, shape)
	}
	for axis, n := range shape {
		if n < 1 {
			return fmt.Errorf("cannot convolve shape %v: axis %d is empty", shape, axis)
		}
	}
	for axis, n := range kernelShape {
		if n%2 != 1 {
			return fmt.Errorf("the kernel has length %d along axis %d; it must be odd, to have a centre", n, axis)
		}
	}
	return nil
}

// tapOffsets lists the places of a kernel's taps in an array with the given strides.
func tapOffsets(radius, stride extent) (offsets []int32) {
	for i := range 2*radius[0] + 1 {
		for j := range 2*radius[1] + 1 {
			for k := range 2*radius[2] + 1 {
				offsets = append(offsets, int32(i*stride[0]+j*stride[1]+k*stride[2]))
			}
		}
	}
	return offsets
}

// fftIsFaster compares costs for each element, in nanoseconds, as fitted to
// BenchmarkConvolution. NEON's is not measured: it has half the lanes of AVX2.
func fftIsFaster(taps, length int) bool {
	perTap := [...]float64{isa.Go: 0.18, isa.AVX2: 0.057, isa.AVX512: 0.043, isa.NEON: 0.114}[isa.Active()]
	return perTap*float64(taps) > 2.3*math.Log2(float64(length))+1
}

// SetKernel copies a row-major kernel of the shape given to the constructor.
func SetKernel[K num.Float](c *Convolution, values []K) {
	k, r := c.kernelShape, c.radius
	values = values[:product(k[:])]
	n, sum, sumAbs := 0, 0.0, 0.0
	for i := k[0]/2 - r[0]; i <= k[0]/2+r[0]; i++ {
		for j := k[1]/2 - r[1]; j <= k[1]/2+r[1]; j++ {
			for _, value := range values[(i*k[1]+j)*k[2]+k[2]/2-r[2]:][:2*r[2]+1] {
				tap := float64(value)
				c.taps[n], c.reversed[len(c.taps)-1-n] = tap, tap
				n, sum, sumAbs = n+1, sum+tap, sumAbs+math.Abs(tap)
			}
		}
	}
	c.normBound = sumAbs
	// The spectrum of a kernel of one sign peaks at its sum.
	if c.byFFT || math.Abs(sum) < sumAbs {
		c.normBound = min(sumAbs, c.filter.set(c.taps))
	}
	c.normBound *= 1 + 1e-12 // for rounding
}

// NormBound returns an upper bound on the operator norm. For an array much larger
// than the kernel, it is within about 2% for each axis.
func (c *Convolution) NormBound() float64 { return c.normBound }
