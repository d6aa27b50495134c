package dual

import (
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/internal/pages"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
)

// packed is a copy of the admitted rows of a sparse matrix, side by side and in single precision. Conjugate
// gradients read them many times and need few digits, and where they stand each is a miss of the cache.
type packed struct {
	rows matrix.Sparse[float32]
	held bool
}

// reserve makes room for half of the entries, or for all of a few. Only what is used is ever touched.
func (c *packed) reserve(rows, entries int) {
	if room := max(entries/2, min(entries, cachedEntries)); cap(c.rows.Col) < room {
		c.rows = matrix.Sparse[float32]{RowStart: pages.Make[int](rows + 1), Col: pages.Make[int32](room), Val: pages.Make[float32](room)}
	}
}

// pack copies the listed rows, which have so many entries, if there is room and single precision has their range.
func pack[A num.Float](c *packed, a *matrix.Sparse[A], listed []int32, entries int) {
	const least, most = 1e-40, 1e40 // of the mean square
	if c.held = entries > 0 && entries <= cap(c.rows.Col); !c.held {
		return
	}
	to := &c.rows
	to.RowStart, to.Col, to.Val = append(to.RowStart[:0], 0), to.Col[:0], to.Val[:entries]
	for _, i := range listed {
		col, val := a.Row(int(i))
		kernel.Scale(to.Val[len(to.Col):], 1, val)
		to.Col = append(to.Col, col...)
		to.RowStart = append(to.RowStart, len(to.Col))
	}
	square := kernel.Dot(to.Val, to.Val) / float64(entries)
	c.held = least < square && square < most
}
