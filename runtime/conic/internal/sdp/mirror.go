package sdp

import (
	"math"

	"github.com/proxgen/proxgen/runtime/conic/internal/model"
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// A matrix variable of order n has n²/2 elements, but few rows may constrain them.
// Such a cone is mirrored: it is treated as the dual program would treat it.
//
// A pivot is a free variable without curvature that makes a row of the cone by itself,
// and is in no other semidefinite cone. Its optimality condition gives that row's dz
// from the multipliers dy of the other rows that hold it. A row of the cone without a
// pivot keeps its node, and there dz = -dy. So dz = F dy + offset and ds = aim - W dz,
// which leaves -F'WF on the rows. The pivots follow from ds.

// mirroring is the pattern of a mirrored cone.
type mirroring struct {
	pivots   []pivot // one for each row; nil unless the cone is mirrored
	rowStart []int   // of F
	from     []int32 // where each entry of F is among the values of the program's matrix, or none
}

// pivot is a variable, or none, and its entry among the values of the program's matrix.
type pivot struct{ variable, entry int32 }

const none = -1

// A cone is mirrored if that leaves at most the share mostNodes of its nodes. With fewer
// than leastPivots there is little to gain, and the plain way is the more accurate.
const (
	mostNodes   = 0.7
	leastPivots = 40
)

// Layouts returns one for each semidefinite cone of p. The nodes of the Newton system
// are the variables, and then the rows.
func Layouts(p *model.Program) (layouts []*Layout) {
	var all *incidence
	first := len(p.RowLower)
	for _, c := range p.Cones {
		if c.Kind == model.Semidefinite {
			l := newLayout(&p.A, first, c.Order)
			if len(l.Columns) >= leastPivots {
				if all == nil {
					all = newIncidence(p)
				}
				if m := all.mirrored(first, c); m != nil && float64(len(m.Columns)) <= mostNodes*float64(len(l.Columns)) {
					l = m
				}
			}
			l.node = len(p.Q) + first
			layouts = append(layouts, l)
		}
		first += c.Rows
	}
	return layouts
}

// Mirrored reports whether the cone's rows keep their entries in the Newton system.
func (l *Layout) Mirrored() bool { return l.pivots != nil }

// Suits reports whether the layout serves p, which has the pattern that it was made
// for. It does not if a pivot has got a bound, or lost its coefficient.
func (l *Layout) Suits(p *model.Program) bool {
	for _, at := range l.pivots {
		if at.variable != none && !at.serves(p) {
			return false
		}
	}
	return true
}

func (at pivot) serves(p *model.Program) bool {
	j := at.variable
	return math.IsInf(p.Lower[j], -1) && math.IsInf(p.Upper[j], 1) && p.P.RowStart[j] == p.P.RowStart[j+1] && p.A.Val[at.entry] != 0
}

// incidence lists a program's entries by column.
type incidence struct {
	program *model.Program
	start   []int32
	rows    []int32
	entries []int32
	inCones []int32 // how many of each column's entries are in semidefinite cones
}

func newIncidence(p *model.Program) *incidence {
	a := &p.A
	t := &incidence{p, make([]int32, a.Cols+2), make([]int32, len(a.Col)), make([]int32, len(a.Col)), make([]int32, a.Cols)}
	for _, j := range a.Col {
		t.start[j+2]++
	}
	for j := range a.Cols {
		t.start[j+2] += t.start[j+1]
	}
	for i := range a.Rows {
		for k := a.RowStart[i]; k < a.RowStart[i+1]; k++ {
			next := &t.start[a.Col[k]+1]
			t.rows[*next], t.entries[*next] = int32(i), int32(k)
			*next++
		}
	}
	first := len(p.RowLower)
	for _, c := range p.Cones {
		if c.Kind == model.Semidefinite {
			for _, j := range a.Col[a.RowStart[first]:a.RowStart[first+c.Rows]] {
				t.inCones[j]++
			}
		}
		first += c.Rows
	}
	return t
}

// mirrored returns that layout of a cone, or nil if it has too few pivots.
func (t *incidence) mirrored(first int, c model.Cone) *Layout {
	p, count := t.program, 0
	pivotOf := func(row int) pivot {
		if k := p.A.RowStart[row]; p.A.RowStart[row+1] == k+1 {
			if at := (pivot{p.A.Col[k], int32(k)}); t.inCones[at.variable] == 1 && at.serves(p) {
				return at
			}
		}
		return pivot{none, none}
	}
	for r := range c.Rows {
		if pivotOf(first+r).variable != none {
			count++
		}
	}
	if count < max(leastPivots, c.Rows-count) {
		return nil
	}
	m := mirroring{pivots: make([]pivot, c.Rows), rowStart: make([]int, c.Rows+1)}
	var nodes []int32
	for r := range m.pivots {
		at := pivotOf(first + r)
		if m.pivots[r] = at; at.variable == none {
			nodes, m.from = append(nodes, int32(p.A.Cols+first+r)), append(m.from, none)
		} else {
			for k := t.start[at.variable]; k < t.start[at.variable+1]; k++ {
				if t.entries[k] != at.entry {
					nodes, m.from = append(nodes, int32(p.A.Cols)+t.rows[k]), append(m.from, t.entries[k])
				}
			}
		}
		m.rowStart[r+1] = len(nodes)
	}
	l := newLayout(&matrix.Sparse[float64]{RowStart: m.rowStart, Col: nodes}, 0, c.Order)
	l.mirroring = m
	return l
}

// mirror holds the values of a mirrored block.
type mirror struct {
	f                     []float64 // the entries of F, by rows
	perPivot, aim, offset []float64
}

func newMirror(l *Layout) *mirror {
	rows := len(l.pivots)
	return &mirror{make([]float64, len(l.from)), make([]float64, rows), make([]float64, rows), make([]float64, rows)}
}

// loadMirror returns the entries of F.
func (b *Block) loadMirror(val []float64) []float64 {
	m := b.mirror
	for r, at := range b.pivots {
		from, to := b.rowStart[r], b.rowStart[r+1]
		if at.variable == none {
			m.f[from] = -1
			continue
		}
		m.perPivot[r] = 1 / val[at.entry]
		for k := from; k < to; k++ {
			m.f[k] = val[b.from[k]] * m.perPivot[r]
		}
	}
	return m.f
}

// isolatePivots makes them too stiff to move, since the block has eliminated them.
func (b *Block) isolatePivots(diagonal []float64) {
	const stiff = 1e100
	for r, at := range b.pivots {
		if at.variable == none {
			diagonal[b.node+r] = 0
		} else {
			diagonal[at.variable] = stiff
		}
	}
}

// mirrorSide takes the pivots' part out of the right-hand side. It returns the aim
// for the change of the rows, and the offset of dz.
func (b *Block) mirrorSide(side, aim, residual []float64, share float64) (rowAim, offset []float64) {
	m := b.mirror
	for r, at := range b.pivots {
		if at.variable != none {
			m.offset[r], side[at.variable] = -side[at.variable]*m.perPivot[r], 0
		}
	}
	copy(m.aim, aim)
	kernel.Axpy(m.aim, -share, residual)
	return m.aim, m.offset
}
