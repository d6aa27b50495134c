package dataio

import (
	"bytes"
	"errors"

	"github.com/proxgen/proxgen/runtime/dataio/internal/number"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// readPlain reads rows of numbers separated by blanks or commas.
func (t *Table) readPlain(text []byte, o *Options) error {
	if !t.Format.isDelimited() || o.selectsColumns() {
		return errors.New("only plain numeric text can be read so far")
	}
	t.Array = &matrix.Array[float64]{Shape: []int{0, 0}}
	for l := (lines{rest: text}); l.next(); t.Array.Shape[0]++ {
		cells := bytes.Fields(bytes.ReplaceAll(l.text, []byte(","), []byte(" ")))
		if t.Array.Shape[0] > 0 && len(cells) != t.Array.Shape[1] {
			return errorAt(l.number, 0, "the row has %d cells, not %d", len(cells), t.Array.Shape[1])
		}
		t.Array.Shape[1] = len(cells)
		for j, cell := range cells {
			v, _, ok := number.Parse(cell, '.')
			if !ok {
				return errorAt(l.number, j+1, "%s", whyNotNumber(cell, '.'))
			}
			t.Array.Data = append(t.Array.Data, v)
		}
	}
	return nil
}
