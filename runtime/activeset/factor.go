package activeset

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
)

// factor is a symmetric matrix as U'DU, with ones on the diagonal of U. A full one is
// inverted too, since a product is several times as fast as two triangular solves.
type factor struct {
	size int
	full bool
	// Entry (i, j) of the upper triangle is u[i*stride+j], and row i ends before column end[i].
	// The stride of a band leaves as many zeros after each row, so its rows can be combined whole.
	u      []float64
	stride int
	end    []int32

	pivots, inversePivots []float64
	coefficients          []float64
}

func (f *factor) cells() int { return (f.size-1)*f.stride + f.size + f.stride }

func (f *factor) bytes() float64 { return 8 * float64(f.size) * float64(f.stride+4) }

func (f *factor) allocate() {
	if len(f.u) != f.cells() {
		f.u = kernel.Aligned(f.cells())
		all := make([]float64, 3*f.size)
		f.pivots, f.inversePivots, f.coefficients = all[:f.size], all[f.size:2*f.size], all[2*f.size:]
	}
}

// add adds to the entries (i, j) and (j, i).
func (f *factor) add(i, j int32, value float64) { f.u[int(min(i, j))*f.stride+int(max(i, j))] += value }

// row returns row i from the diagonal on.
func (f *factor) row(i int) []float64 { return f.u[i*f.stride+i : i*f.stride+int(f.end[i])] }

// eliminate subtracts the earlier rows from row j, of which those before top do not reach it.
// It returns the pivot, and the sum of the magnitudes that went into it.
func (f *factor) eliminate(j, top int) (pivot, mass float64) {
	row, coefficients := f.row(j), f.coefficients[:j-top]
	mass = math.Abs(row[0])
	u, at, stride := f.u, top*f.stride+j, f.stride
	for k, earlier := range f.pivots[top:][:len(coefficients)] {
		c := -u[at] * earlier
		coefficients[k], mass, at = c, mass+math.Abs(u[at]*c), at+stride
	}
	addRows(row, f.u[top*f.stride+j:], f.stride, coefficients)
	return row[0], mass
}

// accept ends row j with the given pivot. A pivot of 0 takes the row out.
func (f *factor) accept(j int, pivot float64) {
	f.pivots[j], f.inversePivots[j] = pivot, 0
	if pivot != 0 {
		f.inversePivots[j] = 1 / pivot
	}
	kernel.Scale(f.row(j), f.inversePivots[j], f.row(j))
}

// invert replaces a full factor by the inverse, from the last row up (Takahashi, Fagan and Chin, 1973).
func (f *factor) invert() {
	n := f.size
	for i := n - 1; i >= 0; i-- {
		row, minus := f.row(i)[1:], f.coefficients[:n-1-i]
		kernel.Scale(minus, -1, row)
		clear(row)
		addRows(row, f.u[(i+1)*(n+1):], n, minus)
		f.u[i*(n+1)] = f.inversePivots[i] + kernel.Dot(minus, row)
		u, at := f.u, i*(n+1)
		for _, v := range row {
			at += n
			u[at] = v
		}
	}
}

// negligible is where an influence that fades along a band is cut off, since subnormal numbers are very slow.
const negligible = 1e-250

// solve sets dst to the inverse times rhs, which has at most so many entries that are not zero.
func (f *factor) solve(dst, rhs []float64, entries int) {
	if f.full {
		clear(dst)
		f.addSolution(dst, rhs, entries, nil)
		return
	}
	f.forward(dst, rhs)
	for j := f.size - 1; j >= 0; j-- {
		if dst[j] = dst[j]*f.inversePivots[j] - kernel.Dot(f.row(j)[1:], dst[j+1:]); math.Abs(dst[j]) < negligible {
			dst[j] = 0
		}
	}
}

// addSolution is solve, but adds to dst. It may overwrite spare.
func (f *factor) addSolution(dst, rhs []float64, entries int, spare []float64) {
	switch {
	case !f.full:
		f.solve(spare, rhs, entries)
		kernel.Axpy(dst, 1, spare)
	case 3*entries >= f.size:
		addRows(dst, f.u, f.size, rhs)
	default:
		for j, v := range rhs {
			if v != 0 {
				kernel.Axpy(dst, v, f.u[j*f.size:][:f.size])
			}
		}
	}
}

// forward solves U' dst = rhs.
func (f *factor) forward(dst, rhs []float64) {
	copy(dst, rhs)
	for j, v := range dst {
		if math.Abs(v) > negligible {
			kernel.Axpy(dst[j+1:], -v, f.row(j)[1:])
		}
	}
}

// addRows adds coefficients[k] times a[k*stride:] to dst.
func addRows(dst, a []float64, stride int, coefficients []float64) {
	const most = 64 // that the kernel takes
	for ; len(coefficients) > most; a, coefficients = a[most*stride:], coefficients[most:] {
		kernel.AddRows(dst, a, stride, coefficients[:most])
	}
	kernel.AddRows(dst, a, stride, coefficients)
}
