package transform

import (
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/parallel"
)

// UseThreads lets c share its work among the threads of a pool, as that does an element-wise loop.
func (c *Convolution) UseThreads(pool *parallel.Pool) { c.pool = pool }

// Convolve sets dst to the convolution of x with the kernel.
func Convolve[D, S num.Float](dst []D, c *Convolution, x []S) { convolve(dst, c, x, false) }

// ConvolveAdjoint sets dst to the correlation of y with the kernel.
func ConvolveAdjoint[D, S num.Float](dst []D, c *Convolution, y []S) { convolve(dst, c, y, true) }

func convolve[D, S num.Float](dst []D, c *Convolution, x []S, adjoint bool) {
	size := len(c.rowStart) * c.rowLength
	p, parts := &c.pass, c.pool.SweepParts(size*(4+len(c.taps)/2))
	*p = convolutionPass{Convolution: c, array: eitherOf(x[:size]), padding: true}
	c.pool.Run(p, parts)
	if c.byFFT {
		c.filter.apply(c.out, c.in, adjoint)
	}
	*p = convolutionPass{Convolution: c, array: eitherOf(dst[:size]), taps: c.reversed}
	if adjoint {
		p.taps = c.taps
	}
	c.pool.Run(p, parts)
}

// either is a vector of one storage type or the other.
type either struct {
	wide   []float64
	narrow []float32
}

func eitherOf[T num.Float](v []T) (e either) {
	e.wide, _ = any(v).([]float64)
	e.narrow, _ = any(v).([]float32)
	return e
}

// convolutionPass pads an array, or else fills it with the result.
type convolutionPass struct {
	*Convolution
	array   either
	padding bool
	taps    []float64
}

func (p *convolutionPass) Run(part, parts int) {
	const cached = 2048 // elements of the result that are copied out before they leave the cache
	lo, hi := parallel.Span(len(p.rowStart)*p.rowLength, part, parts)
	for ; lo < hi; lo += cached {
		end := min(lo+cached, hi)
		if !p.padding && !p.byFFT {
			from := p.padded(lo)
			kernel.Filter(p.out[from:p.padded(end-1)+1], p.in[from:], p.offsets, p.taps)
		}
		if p.array.wide != nil {
			moveRuns(p, p.array.wide, lo, end)
		} else {
			moveRuns(p, p.array.narrow, lo, end)
		}
	}
}

// padded returns where an element of the array lies once padded.
func (c *Convolution) padded(i int) int { return c.rowStart[i/c.rowLength] + i%c.rowLength }

func moveRuns[T num.Float](p *convolutionPass, array []T, lo, hi int) {
	for lo < hi {
		run, at := array[lo:min(hi, lo-lo%p.rowLength+p.rowLength)], p.padded(lo)
		if p.padding {
			convert(p.in[p.margin+at:][:len(run)], run)
		} else {
			convert(run, p.out[at:][:len(run)])
		}
		lo += len(run)
	}
}
