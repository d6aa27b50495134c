package factor

import "github.com/proxgen/proxgen/runtime/internal/kernel"

// watch asks, every so much work, whether a factorisation should end early.
type watch struct {
	stop func() bool
	work int // multiplications since the last question
}

// pollWork is the multiplications between two questions: about a millisecond of
// scalar work, so that asking costs nothing.
const pollWork = 1 << 20

// spend counts multiplications, and reports whether the factorisation may go on.
func (p *pivots) spend(work int) bool {
	if p.work += work; p.work >= pollWork {
		p.poll()
	}
	return !p.failed
}

func (p *pivots) poll() {
	p.work = 0
	if p.stop != nil && p.stop() {
		p.failed = true
	}
}

// SetInterrupt makes each long factorisation call stop every few milliseconds, on
// the caller's goroutine, and fail as soon as that returns true. Nil removes it.
func (d *dense) SetInterrupt(stop func() bool) { d.pivots.stop = stop }

// SetInterrupt is as for Cholesky.
func (f *SparseLDL) SetInterrupt(stop func() bool) { f.pivots.stop = stop }

// SetInterrupt is as for Cholesky. Bands of width 1 and 2 take one pass, and never ask.
func (b *Banded) SetInterrupt(stop func() bool) { b.pivots.stop = stop }

// A product of more than wholeWork multiplications is taken in pieces of pieceRows
// rows, which are large enough to keep every thread at full speed.
const (
	wholeWork = 1 << 29
	pieceRows = 768
)

// addUpper carries out a product on an upper triangle, unless it is interrupted.
func (p *pivots) addUpper(m *multiplier, whole product) {
	rows, cols, depth := whole.C.Rows, whole.C.Cols, whole.A.Cols
	if work := float64(rows) * float64(cols) * float64(depth); work <= wholeWork {
		m.Add(whole)
		p.spend(int(work) / kernel.ProductSpeed)
		return
	}
	for k := 0; k < depth; k += kernel.Depth {
		for top := 0; top < rows && !p.failed; top += pieceRows {
			bottom, end := min(top+pieceRows, rows), min(k+kernel.Depth, depth)
			m.Add(product{
				C: whole.C.Slice(top, bottom, top, cols), Alpha: whole.Alpha, Upper: true,
				A: whole.A.Slice(top, bottom, k, end), Scale: whole.Scale[k:], B: whole.B.Slice(k, end, top, cols),
			})
			p.poll()
		}
	}
}
