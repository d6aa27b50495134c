package linalg

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/parallel"
)

// GramOptions describes the matrix Z = [A(:, Columns) - Center, 1, Targets] and
// the weights W of a Gram product. The zero value gives Z = A and W = I.
type GramOptions struct {
	// Weights has one entry, not negative, for each row of A; for Outer, for each
	// column. A zero weight costs nothing. Nil means ones.
	Weights []float64
	// Columns lists distinct columns of A, in any order. Nil means all of them.
	Columns []int32
	// Center has one entry for each column of A, listed or not. It is taken off
	// before multiplying, so a large mean costs no accuracy. Nil means zeros.
	Center []float64
	// Ones appends a column of ones, for an intercept. The product then holds the
	// weighted sums of the columns, and the sum of the weights.
	Ones bool
	// Targets appends further columns B, row-major with one row for each of A.
	// The product then holds Z'WB and B'WB. They are not centred.
	Targets []float64
	// Known says that the leading square of dst, of this order, holds its entries
	// already, taken from the last product of the same Gram. Dense and Outer then spare
	// their work, and give the same bits as without; Sparse ignores it.
	Known int
}

// Gram computes Z'WZ or ZWZ' without forming Z. Each method overwrites both
// triangles of the leading square of dst, so one large dst serves every order.
type Gram[A num.Float] struct {
	pool  *parallel.Pool
	lanes []gramLane
	place []int32 // by column of a sparse A, where its entries go; 0 for nowhere
	heavy []int32 // the positions of sparse columns that are centred explicitly

	op     *DenseOp[A]     // that may have copies of the columns, or nil
	copies *columnCache[A] // those, if the product in hand reads them

	// The product in hand.
	kind    gramKind
	options GramOptions
	dense   matrix.Dense[A]
	sparse  matrix.Sparse[A]
	dst     kernel.Block[float64]
	center  []float64 // by position
	columns int       // of Z that come from A
	targets int
	terms   int  // of the sum: rows of Z, or its columns for Outer
	byTerms bool // whether threads divide the terms, or else the result
	shares  int  // that the terms are divided into
	known   int  // leading columns of the result that are not computed
}

type gramKind uint8

const (
	denseRows gramKind = iota
	denseColumns
	sparseRowsPacked
	sparseRowsScattered
)

// gramLane is the scratch space of one thread.
type gramLane struct {
	panels  kernel.Panels
	partial []float64 // its share of the result, if it is not the first

	// The terms in the panels, and the roots of their weights.
	terms []int32
	roots []float64

	// One sparse row of Z, and the weighted sum of such rows and of the weights.
	index  []int32
	values []float64
	sums   []float64
	weight float64
}

// NewGram prepares for products of order up to maxOrder, appended columns
// included, from a matrix of up to rows x cols. It takes about 1 kB for each
// unit of order and thread, and on tall data a result for each further thread.
// The pool may be nil.
func NewGram[A num.Float](rows, cols, maxOrder int, pool *parallel.Pool) *Gram[A] {
	terms := max(rows, cols, 1)
	depth, shared := min(terms, kernel.Depth), min(maxOrder, terms/4)
	g := &Gram[A]{
		pool:   pool,
		lanes:  make([]gramLane, parallel.Capacity(gramWork(terms, maxOrder))),
		place:  make([]int32, cols),
		heavy:  make([]int32, 0, maxOrder),
		center: make([]float64, maxOrder),
	}
	for i := range g.lanes {
		g.lanes[i] = gramLane{
			panels: kernel.Panels{Rows: depth, Data: kernel.Aligned(kernel.PanelsLen(depth, maxOrder))},
			terms:  make([]int32, depth), roots: make([]float64, depth),
			index: make([]int32, maxOrder+1), values: make([]float64, maxOrder+1), sums: make([]float64, maxOrder),
		}
		if i > 0 {
			g.lanes[i].partial = kernel.Aligned(shared * kernel.Stride(shared))
		}
	}
	return g
}

func gramWork(terms, order int) int {
	return int(min(float64(terms)*float64(order)*float64(1+order/(2*kernel.ProductSpeed)), math.MaxInt32))
}

// Share lets Dense read the copies that op keeps of columns. From then on it must be given the matrix of op.
func (g *Gram[A]) Share(op *DenseOp[A]) { g.op = op }

// Dense sets dst = Z'WZ, and returns its order: the number of columns of Z.
func (g *Gram[A]) Dense(dst matrix.Dense[float64], a matrix.Dense[A], options GramOptions) int {
	g.kind, g.dense, g.copies = denseRows, a, nil
	if g.op != nil && g.op.screen.follows() && options.Columns != nil && g.op.screen.cache.fits(len(options.Columns)) {
		g.copies = &g.op.screen.cache
		g.copies.hold(options.Columns)
	}
	order := g.describe(a.Rows, a.Cols, options)
	g.accumulate(dst, order, a.Rows, gramWork(a.Rows, order))
	g.mirror()
	return order
}

// Outer sets dst = ZWZ', whose order is the number of rows of a. The options may
// not append columns. For sparse data, give Sparse the transpose.
func (g *Gram[A]) Outer(dst matrix.Dense[float64], a matrix.Dense[A], options GramOptions) {
	if options.Ones || options.Targets != nil {
		panic("linalg: an outer product cannot append columns")
	}
	g.kind, g.dense, g.options = denseColumns, a, options
	terms := num.Select(options.Columns == nil, a.Cols, len(options.Columns))
	g.accumulate(dst, a.Rows, terms, gramWork(terms, a.Rows))
	g.mirror()
}

// mirror copies what was computed onto the lower triangle.
func (g *Gram[A]) mirror() {
	n := g.dst.Rows
	kernel.Transpose(g.dst.Slice(g.known, n, 0, g.known), g.dst.Slice(0, g.known, g.known, n))
	kernel.Mirror(g.dst.Slice(g.known, n, g.known, n))
}

// describe takes the options on, and returns the number of columns of Z.
func (g *Gram[A]) describe(rows, cols int, options GramOptions) int {
	g.options = options
	g.columns = num.Select(options.Columns == nil, cols, len(options.Columns))
	g.targets = len(options.Targets) / max(rows, 1)
	if options.Center != nil {
		for p := range g.columns {
			g.center[p] = options.Center[g.column(p)]
		}
	} else {
		clear(g.center[:g.columns])
	}
	return g.columns + num.Select(options.Ones, 1, 0) + g.targets
}

// column returns the column of A at position p of Z.
func (g *Gram[A]) column(p int) int {
	if g.options.Columns == nil {
		return p
	}
	return int(g.options.Columns[p])
}

func (g *Gram[A]) weight(i int) float64 {
	if g.options.Weights == nil {
		return 1
	}
	return g.options.Weights[i]
}

// accumulate sums the terms into dst, and returns how many lanes took part.
func (g *Gram[A]) accumulate(dst matrix.Dense[float64], order, terms, work int) int {
	if order > len(g.center) || order > dst.Rows || order > dst.Cols {
		panic("linalg: the Gram product is larger than its workspace or destination")
	}
	g.dst, g.terms = kernel.View(dst).Slice(0, order, 0, order), terms
	parts := min(len(g.lanes), g.pool.Parts(work))
	g.byTerms = parts > 1 && terms >= 4*order && order*kernel.Stride(order) <= len(g.lanes[1].partial)
	if !g.byTerms && g.kind == sparseRowsScattered {
		parts = 1
	}
	shares := num.Select(g.byTerms, parts, 1)
	// Entries that were summed in other shares have other rounding.
	g.known = num.Select((g.kind == denseColumns || g.kind == denseRows) && shares == g.shares, g.options.Known/kernel.PanelWidth*kernel.PanelWidth, 0)
	if g.shares = shares; !g.byTerms {
		g.unknown(g.dst).Clear()
	}
	g.pool.Run((*gramTask[A])(g), parts)
	for part := 1; part < shares; part++ {
		sum, share := g.unknown(g.dst), g.unknown(g.share(part))
		for i := range order {
			kernel.Axpy(sum.Row(i), 1, share.Row(i))
		}
	}
	return parts
}

// unknown returns the columns of a result that are computed.
func (g *Gram[A]) unknown(sum kernel.Block[float64]) kernel.Block[float64] {
	return sum.Slice(0, sum.Rows, g.known, sum.Cols)
}

// share returns where a part adds its terms.
func (g *Gram[A]) share(part int) kernel.Block[float64] {
	sum := g.dst
	if g.byTerms && part > 0 {
		sum.Down, sum.Data = kernel.Stride(sum.Rows), g.lanes[part].partial
	}
	return sum
}

// From lookOrder columns on, or every lookRows sparse rows, a product looks whether it is still wanted.
const lookOrder, lookRows = 64, 256

// gramTask keeps Run out of the methods of Gram.
type gramTask[A num.Float] Gram[A]

func (t *gramTask[A]) Run(part, parts int) {
	g := (*Gram[A])(t)
	lane, sum := &g.lanes[part], g.share(part)
	first, end, left, right := 0, g.terms, g.known, sum.Rows
	switch {
	case g.byTerms:
		first, end = parallel.Span(g.terms, part, parts)
		g.unknown(sum).Clear()
	case g.known == 0:
		left, right = kernel.TrapezoidSpan(sum.Rows, sum.Rows, part, parts)
	default:
		panels := (sum.Rows - g.known + kernel.PanelWidth - 1) / kernel.PanelWidth
		left, right = g.known+panels*part/parts*kernel.PanelWidth, min(g.known+panels*(part+1)/parts*kernel.PanelWidth, sum.Rows)
	}
	if g.kind == sparseRowsScattered {
		g.scatter(lane, sum, first, end)
		return
	}
	for first < end && left < right && !(sum.Rows >= lookOrder && g.pool.Overdue()) {
		var count int
		count, first = g.nextTerms(lane, first, end)
		unpacked := g.pack(lane, count)
		var upcoming kernel.Upcoming
		if g.kind == denseRows && g.copies == nil {
			upcoming = kernel.NextRows(kernel.View(g.dense), first, min(count, end-first))
		}
		kernel.AddGram(sum, lane.panels, unpacked, count, left, right, upcoming)
	}
}
