package sdp

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
)

// Load takes the values of the program's matrix.
func (b *Block) Load(val []float64) {
	if b.mirror != nil {
		val = b.loadMirror(val)
	}
	for k, source := range b.sources {
		b.values[k] = val[source]
	}
}

func (b *Block) column(p int) (at []int32, values []float64) {
	return b.entries[b.start[p]:b.start[p+1]], b.values[b.start[p]:b.start[p+1]]
}

// inner returns the inner product of column p with the samples.
func (b *Block) inner(p int) float64 {
	at, values := b.column(p)
	if len(at) > 8 && int(at[len(at)-1]-at[0]) == len(at)-1 {
		return kernel.Dot(values, b.samples[at[0]:])
	}
	return kernel.RisingDot(at, values, b.samples)
}

// Condense adds the diagonal of G'WG to that of the Newton system, and sets others to
// the rest: for each of Columns in turn, its entries with those after it. A mirrored
// block's share is negative. The diagonal must have been set for all other rows.
//
// As in Fujisawa, Kojima and Nakata (1997), W F is found only where the later columns
// have entries, and in the way that suits the sparsity of each F.
func (b *Block) Condense(diagonal, others []float64) {
	const pollWork = 1 << 20
	sign, work := 1.0, 0.0
	for r := range b.packed {
		diagonal[b.node+r] = -1 // the row stands alone
	}
	if b.mirror != nil {
		sign = -1
		b.isolatePivots(diagonal)
	}
	for p, column := range b.Columns {
		byPairs, byProduct := b.prices(p)
		if work += min(byPairs, byProduct) + float64(len(b.entries)-b.start[p]); work > pollWork {
			if work = 0; b.stop() {
				return
			}
		}
		if byPairs < byProduct {
			b.sampleByPairs(p, sign)
		} else {
			b.sampleByProduct(p, sign)
		}
		diagonal[column] += b.inner(p)
		row := others[:len(b.Columns)-p-1]
		others = others[len(row):]
		b.inners(row, p+1)
	}
}

// inners sets dst to the inner products of the columns from first on with the samples.
func (b *Block) inners(dst []float64, first int) {
	const long = 24
	start, samples := b.start[first:][:len(dst)+1], b.samples
	q := 0
	for ; q < len(dst) && start[q+1]-start[q] >= long; q++ {
		dst[q] = b.inner(first + q)
	}
	entries, values := b.entries, b.values[:len(b.entries)]
	for ; q < len(dst) && start[q+1]-start[q] > 1; q++ {
		sum := 0.0
		for k, end := start[q], start[q+1]; k < end; k++ {
			sum += values[k] * samples[entries[k]]
		}
		dst[q] = sum
	}
	dst, entries, values = dst[q:], entries[start[q]:], values[start[q]:]
	for k := range dst {
		dst[k] = values[k] * samples[entries[k]]
	}
}

// halves returns the weight w with which the entry of a cone's row stands for w at (i, j) plus w at (j, i).
func (p place) halves() float64 {
	if p.i == p.j {
		return 0.5
	}
	return 1 / math.Sqrt2
}

// sampleByPairs sets the samples to sign W F, entry by entry of F.
func (b *Block) sampleByPairs(p int, sign float64) {
	places := b.places[:b.needed[p]]
	samples, n := b.samples[:len(places)], b.order
	clear(samples)
	at, values := b.column(p)
	for k, own := range at {
		e := b.places[own]
		weight := sign * values[k] * e.halves()
		su, zu := b.inverseS.Row(int(e.i))[:n], b.squareZ.Row(int(e.i))[:n]
		if e.i == e.j {
			for r, f := range places {
				samples[r] += 2 * weight * (su[f.i]*zu[f.j] + su[f.j]*zu[f.i])
			}
			continue
		}
		sv, zv := b.inverseS.Row(int(e.j))[:n], b.squareZ.Row(int(e.j))[:n]
		for r, f := range places {
			samples[r] += weight * (su[f.i]*zv[f.j] + sv[f.i]*zu[f.j] + (su[f.j]*zv[f.i] + sv[f.j]*zu[f.i]))
		}
	}
	for r, f := range places {
		samples[r] *= f.halves()
	}
}

// sampleByProduct sets the samples to sign W F, through the whole of inv(S) F Z.
func (b *Block) sampleByProduct(p int, sign float64) {
	at, values := b.column(p)
	product := b.left.square
	if float64(len(at)) > sparseShare*float64(b.order*b.order) {
		clear(product.Data)
		for k, own := range at {
			e := b.places[own]
			product.Row(int(e.i))[e.j] = values[k] * e.halves()
			product.Row(int(e.j))[e.i] += values[k] * e.halves()
		}
		b.multiply(b.c, product, b.squareZ)
		b.multiply(product, b.inverseS, b.c)
	} else {
		used := b.usedRows(at, values)
		b.multiply(product, b.b.Slice(0, used, 0, b.order).T(), b.c.Slice(0, used, 0, b.order))
	}
	data, stride := product.Data, int32(product.Down)
	for r, f := range b.places[:b.needed[p]] {
		b.samples[r] = (data[f.i*stride+f.j] + data[f.j*stride+f.i]) * (sign * f.halves())
	}
}

// usedRows puts the rows of F Z that are not zero into c, and the same rows of inv(S) into b. It returns their number.
func (b *Block) usedRows(at []int32, values []float64) (used int) {
	clear(b.used) // each row's place among them, plus 1
	add := func(i, j int32, weight float64) {
		if b.used[i] > 0 {
			kernel.Axpy(b.c.Row(int(b.used[i])-1), weight, b.squareZ.Row(int(j)))
			return
		}
		kernel.Scale(b.c.Row(used), weight, b.squareZ.Row(int(j)))
		copy(b.b.Row(used), b.inverseS.Row(int(i)))
		used++
		b.used[i] = int32(used)
	}
	for k, own := range at {
		if e := b.places[own]; e.i == e.j {
			add(e.i, e.i, values[k])
		} else {
			add(e.i, e.j, values[k]*e.halves())
			add(e.j, e.i, values[k]*e.halves())
		}
	}
	return used
}
