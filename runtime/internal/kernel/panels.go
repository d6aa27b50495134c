package kernel

import "github.com/proxgen/proxgen/runtime/num"

// Depth is how many rows panels should have, for one to stay in the first cache.
const Depth = 128

// Panels is a matrix of Rows rows, cut into strips of PanelWidth columns that
// each lie together in memory, row after row.
type Panels struct {
	Rows int
	Data []float64
}

// PanelsLen returns the length of Data that a rows x cols matrix needs.
func PanelsLen(rows, cols int) int { return (cols + PanelWidth - 1) / PanelWidth * PanelWidth * rows }

// Column returns the place in Data of the top of column j. Its further entries
// follow PanelWidth apart.
func (p Panels) Column(j int) int { return j/PanelWidth*PanelWidth*p.Rows + j%PanelWidth }

// Pack sets entry (top+i, j) of p to scale[i] (a[i,j] - center[j]). Either of
// center and scale may be nil. The rows of a are contiguous.
func Pack[A num.Float](p Panels, top int, a Block[A], center, scale []float64) {
	if a.Rows == 0 || a.Cols == 0 {
		return
	}
	a.check()
	dst := p.Data[top*PanelWidth:]
	_ = dst[p.Column(a.Cols-1)+(a.Rows-1)*PanelWidth]
	var zeros [PanelWidth]float64
	one := [1]float64{1}
	centerStep, scaleStep := PanelWidth, 1
	if center == nil {
		center, centerStep = zeros[:], 0
	} else {
		_ = center[a.Cols-1]
	}
	if scale == nil {
		scale, scaleStep = one[:], 0
	}
	_ = scale[(a.Rows-1)*scaleStep]
	if !plain() {
		for i, step := 0, max(1, chunk/a.Cols); i < a.Rows; i += step {
			packAsm(variant[A, float64](), start(dst[i*PanelWidth:]), start(a.Data[i*a.Down:]), start(center), start(scale[i*scaleStep:]),
				p.Rows*PanelWidth, a.Down, centerStep, scaleStep, min(step, a.Rows-i), a.Cols)
		}
		return
	}
	for i := range a.Rows {
		row, factor := a.Row(i), scale[i*scaleStep]
		for j, panel := 0, 0; j < a.Cols; j, panel = j+PanelWidth, panel+1 {
			to, mean := dst[j*p.Rows+i*PanelWidth:], center[panel*centerStep:]
			for k, v := range row[j:min(j+PanelWidth, a.Cols)] {
				to[k] = factor * (float64(v) - mean[k])
			}
		}
	}
}

// PackTransposed sets entry (i, j) of p to a[j,i]. The rows of a are contiguous.
func PackTransposed[A num.Float](p Panels, a Block[A]) {
	for j := 0; j < a.Rows; j += PanelWidth {
		strip := a.Slice(j, min(j+PanelWidth, a.Rows), 0, a.Cols)
		Transpose(Block[float64]{a.Cols, strip.Rows, PanelWidth, 1, p.Data[p.Column(j):]}, strip)
	}
}

// AddGram adds P'P, over the first rows of p, to columns lo to hi of the upper
// triangle of c; lo is a multiple of PanelWidth. Entries just below the diagonal
// change too. The first columns of P may be unpacked, as the rows of a, which gives
// the same bits. Their number is a multiple of PanelWidth, and at most lo.
func AddGram[A num.Float](c Block[float64], p Panels, a Block[A], rows, lo, hi int, upcoming Upcoming) {
	a.check()
	c.Slice(0, hi, 0, hi).check()
	_ = p.Data[:PanelsLen(p.Rows, hi)]
	t := tile{cStride: c.Down, down: 1, right: PanelWidth, bStride: PanelWidth, k: min(rows, p.Rows), alpha: 1, upcoming: upcoming}
	unpacked := tile{cStride: c.Down, down: a.Down, right: 1, bStride: PanelWidth, m: TileRows, k: min(t.k, a.Cols), alpha: 1}
	for j := lo; j < hi && t.k > 0; j += PanelWidth {
		end := min(j+PanelWidth, hi)
		for i := 0; i < a.Rows; i += TileRows {
			unpacked.n = end - j
			addTile(&unpacked, c.Data[i*c.Down+j:], a.Data[i*a.Down:], p.Data[j*p.Rows:])
		}
		for i := a.Rows; i < end; i += TileRows {
			left := max(i, j)
			t.m, t.n = min(TileRows, end-i), end-left
			addTile(&t, c.Data[i*c.Down+left:], p.Data[p.Column(i):], p.Data[j*p.Rows+left-j:])
		}
	}
}
