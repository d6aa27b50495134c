// Package completion minimises a loss of some entries of a matrix X plus a multiple of its
// nuclear norm. It keeps X as factors of low rank and the loss's gradient G as a sparse
// matrix, so an iteration costs the number of entries times the rank.
//
// The nuclear norm is the least (|U|² + |V|²) / 2 with X = U V'. An iteration adds the singular
// vectors of G that are steeper than the norm's weight, fits the singular values, and then
// minimises over U and over V (Hastie, Mazumder, Lee and Zadeh, 2015). Nothing allocates after the constructor.
//
// This package is for generated code.
package completion

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/internal/pages"
	"github.com/proxgen/proxgen/runtime/internal/thin"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/solver"
)

// Factors is X, and a quadratic that lies above the loss and touches it there.
// Its exported vectors have an element for each observed entry, in the order of the rows.
type Factors struct {
	Elements   []int32   // the caller's number for the entry
	Values     []float64 // of X
	Slopes     []float64 // of the loss, which the caller sets before each Advance
	Curvatures []float64 // bound those of the loss; the caller sets them after Index

	pattern matrix.Sparse[float64]
	places  []int32 // in X, of the entries as they were added
	added   []int32
	change  []float64

	left, right  side
	sigma        []float64 // the singular values of X, and then of G on the probes
	rank, probes int
	rounds       int // the seeds of the random probes so far

	workspace
}

// side belongs to the rows or the columns of X.
type side struct {
	basis      thin.Block // the singular vectors of X, and then the probes, which are orthogonal to them
	factor     []float64  // U or V, row-major
	transposed bool
}

// NewFactors prepares for a rows x cols matrix, with up to so many observed entries.
func NewFactors(rows, cols, entries int) *Factors {
	most := min(rows, cols)
	newSide := func(n int, transposed bool) side {
		return side{thin.Rows(kernel.Aligned(most*n), most, n), kernel.Aligned(most * n), transposed}
	}
	v, index := kernel.Buffers(4, entries), func() []int32 { return pages.Make[int32](entries)[:0] }
	return &Factors{
		Elements: index(), places: index(), added: index(), Values: v[0][:0], Slopes: v[1][:0], Curvatures: v[2][:0], change: v[3][:0],
		pattern: matrix.Sparse[float64]{Rows: rows, Cols: cols, RowStart: make([]int, rows+2), Col: index()},
		left:    newSide(rows, false), right: newSide(cols, true), sigma: make([]float64, most),
		workspace: newWorkspace(most, max(rows, cols)),
	}
}

// Observe adds an entry, by its place in the row-major X. Places may repeat, and come in any order.
func (f *Factors) Observe(element, place int) {
	f.added, f.places = append(f.added, int32(element)), append(f.places, int32(place))
}

// Index makes the entries that were added since its last call the observed ones.
func (f *Factors) Index() {
	n, p, cols := len(f.added), &f.pattern, int32(f.pattern.Cols)
	f.Elements, f.Values, f.Slopes, f.Curvatures, f.change, p.Col = f.Elements[:n], f.Values[:n], f.Slopes[:n], f.Curvatures[:n], f.change[:n], p.Col[:n]
	start := p.RowStart[:p.Rows+2]
	clear(start)
	for _, place := range f.places {
		start[place/cols+2]++
	}
	for i := range p.Rows {
		start[i+2] += start[i+1]
	}
	for k, place := range f.places {
		at := &start[place/cols+1]
		f.Elements[*at], p.Col[*at] = f.added[k], place%cols
		*at++
	}
	f.added, f.places = f.added[:0], f.places[:0]
}

// Restart makes X zero, unless it is to keep the last one.
func (f *Factors) Restart(keep bool) {
	if !keep || !num.Finite(kernel.Dot(f.sigma[:f.rank], f.sigma)) {
		f.rank, f.probes, f.rounds = 0, 0, 0
	}
	f.evaluate()
}

// Advance takes one iteration for the given weight of the norm. It returns an estimate of the
// relative error before it, and its work in products of a vector with all of X and with its transpose.
func (f *Factors) Advance(weight float64) (estimate, work float64) {
	f.work = 0
	steepest := f.probe(weight)
	f.fitSingularValues(weight)
	estimate = max(steepest/weight-1, 0)
	if f.rank > 0 {
		f.balance()
		estimate = max(estimate, f.minimise(&f.left, &f.right, weight), f.minimise(&f.right, &f.left, weight))
		f.left.store(0, f.rank)
		f.right.store(0, f.rank)
		f.diagonalise(0, f.rank)
	}
	f.evaluate()
	if math.IsNaN(estimate) {
		estimate = math.Inf(1)
	}
	return estimate, f.work / float64(2*f.pattern.Rows*f.pattern.Cols)
}

// balance sets U and V, which share the singular values equally.
func (f *Factors) balance() {
	roots := f.along[:f.rank]
	for c := range roots {
		roots[c] = math.Sqrt(f.sigma[c])
	}
	for _, s := range [...]*side{&f.left, &f.right} {
		s.load(0, f.rank)
		for i := range s.basis.Cols {
			row := s.factor[i*f.rank:][:f.rank]
			for c, root := range roots {
				row[c] *= root
			}
		}
	}
}

func (f *Factors) evaluate() {
	f.balance()
	f.sample(f.Values, f.left.factor, f.right.factor, f.rank)
}

// Read sets the row-major x to X.
func Read[T num.Float](x []T, f *Factors) {
	rows, cols := f.pattern.Rows, f.pattern.Cols
	band := min(len(f.sigma), 4*kernel.TileRows) // of rows, which stays in the cache until it is stored
	u, q := thin.Rows(f.left.factor, rows, f.rank), thin.Rows(f.vectors[0], f.rank, cols)
	kernel.Transpose(q, thin.Rows(f.right.factor, cols, f.rank))
	for top := 0; top < rows; top += band {
		part := f.vectors[1][:min(band, rows-top)*cols]
		clear(part)
		kernel.AddMulThin(part, u.Slice(top, min(top+band, rows), 0, f.rank), q.Data, cols)
		kernel.Convert(x[top*cols:][:len(part)], part)
	}
}

// State visits the singular triplets and the probes.
func (f *Factors) State(name string, v solver.Visitor) {
	v.Int(name+".rank", &f.rank)
	v.Int(name+".probes", &f.probes)
	v.Int(name+".rounds", &f.rounds)
	f.rank = min(max(f.rank, 0), len(f.sigma))
	f.probes = min(max(f.probes, 0), len(f.sigma)-f.rank)
	count := f.rank + f.probes
	v.Float64s(name+".sigma", f.sigma[:count])
	v.Float64s(name+".left", f.left.basis.Data[:count*f.pattern.Rows])
	v.Float64s(name+".right", f.right.basis.Data[:count*f.pattern.Cols])
	f.evaluate()
}
