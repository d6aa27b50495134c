package activeset

import "github.com/proxgen/proxgen/runtime/internal/kernel"

// workingSet lists the rows that are held at a bound, and factorises their matrix
// G = C inverse C' as L D L'. A change of one row costs the square of their number.
type workingSet struct {
	rows          []int32
	lower         []float64 // the rows of L end to end, each up to its diagonal
	inversePivots []float64

	gains, shares []float64 // workspace of remove
}

func (w *workingSet) row(i int) []float64 { return w.lower[i*(i-1)/2:][:i] }

// forward solves L v = v.
func (w *workingSet) forward(v []float64) {
	for i := 1; i < len(v); i++ {
		row, sum := w.row(i), 0.0
		if i > shortRow {
			sum = kernel.Dot(row, v)
		} else {
			for j, l := range row {
				sum += l * v[j]
			}
		}
		v[i] -= sum
	}
}

// backward solves L' v = v.
func (w *workingSet) backward(v []float64) {
	for i := len(v) - 1; i > 0; i-- {
		if i > shortRow {
			kernel.Axpy(v, -v[i], w.row(i))
			continue
		}
		last := v[i]
		for j, l := range w.row(i) {
			v[j] -= l * last
		}
	}
}

// solve solves G v = v.
func (w *workingSet) solve(v []float64) {
	w.forward(v)
	for i := range v {
		v[i] *= w.inversePivots[i]
	}
	w.backward(v)
}

// border takes a new row's entries of G, and its own. It prepares the next row of L, and returns its pivot.
func (w *workingSet) border(column []float64, own float64) (pivot float64) {
	row := w.row(len(w.rows))
	copy(row, column)
	w.forward(row)
	inversePivots := w.inversePivots[:len(row)]
	for j, v := range row {
		row[j] = v * inversePivots[j]
		own -= v * row[j]
	}
	return own
}

// add accepts the row that border has prepared.
func (w *workingSet) add(row int, pivot float64) {
	w.inversePivots[len(w.rows)] = 1 / pivot
	w.rows = append(w.rows, int32(row))
}

// remove takes out the row at a position. The later rows take over its share, by method C1 of
// Gill, Golub, Murray and Saunders (1974).
func (w *workingSet) remove(position int) {
	weight := 1 / w.inversePivots[position]
	for i := position + 1; i < len(w.rows); i++ {
		old, row := w.row(i), w.row(i-1)
		left := old[position]
		copy(row, old[:position])
		for j := position; j < len(row); j++ {
			left -= w.shares[j] * old[j+1]
			row[j] = old[j+1] + w.gains[j]*left
		}
		kept := 1 / (1 + weight*left*left*w.inversePivots[i]) // the old pivot's share of the new
		inverse := w.inversePivots[i] * kept
		w.shares[i-1], w.gains[i-1] = left, left*weight*inverse
		weight *= kept
		w.rows[i-1], w.inversePivots[i-1] = w.rows[i], inverse
	}
	w.rows = w.rows[:len(w.rows)-1]
}
