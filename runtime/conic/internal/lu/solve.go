package lu

import (
	"math"
	"math/bits"

	"github.com/proxgen/proxgen/runtime/internal/unchecked"
)

// Vector is a sparse vector on the places. A solve finds the places that are marked, and leaves a list instead.
type Vector struct {
	Values []float64
	List   []uint32
	marks  []uint64
}

// NewVector returns a vector of zeros.
func (f *Factors) NewVector() *Vector {
	n := f.Places()
	return &Vector{make([]float64, n), make([]uint32, 0, n), make([]uint64, n/64)}
}

// Clear makes a solution zero.
func (v *Vector) Clear() {
	x := unchecked.Of(v.Values)
	for _, p := range v.List {
		x[p] = 0
	}
	v.List = v.List[:0]
}

// Add adds t at place p of a right-hand side.
func (v *Vector) Add(p uint32, t float64) {
	v.Values[p] += t
	v.marks[p/64] |= 1 << (p % 64)
}

// Reopen makes a solution a right-hand side.
func (v *Vector) Reopen() {
	marks := unchecked.Of(v.marks)
	for _, p := range v.List {
		marks[p/64] |= 1 << (p % 64)
	}
	v.List = v.List[:0]
}

// AddColumn adds t times a column of the matrix to a right-hand side.
func (f *Factors) AddColumn(v *Vector, t float64, j uint32) {
	line := f.matrix.Line(j)
	for _, e := range line {
		v.Add(f.Place[e.At], t*e.Value)
	}
	f.Work += perLine + 2*len(line)
}

// matters reports whether an element of a solution is more than a zero that was rounded.
func matters(t float64) bool {
	const negligible = 1e-14
	return t*t > negligible*negligible
}

// lines is Lines for the loops below.
type lines struct {
	start   unchecked.View[uint32]
	entries unchecked.View[Entry]
}

func (l *Lines) view() lines { return lines{unchecked.Of(l.Start), unchecked.Of(l.Entries)} }

// add adds t times line k to x, marks the places, and returns the work.
func (l lines) add(x unchecked.View[float64], marks unchecked.View[uint64], t float64, k uint32) int {
	first, end := l.start[k], l.start[k+1]
	for q := first; q < end; q++ {
		e := &l.entries[q]
		x[e.At] += t * e.Value
		marks[e.At/64] |= 1 << (e.At % 64)
	}
	return perLine + int(end-first)
}

// Solve multiplies v by the inverse of the basis.
func (f *Factors) Solve(v *Vector) {
	f.solveL(v)
	f.solveR(v)
	f.solveU(v)
}

// Enter sets v to the solution for column j, and keeps what Exchange needs of it.
func (f *Factors) Enter(v *Vector, j uint32) {
	v.Clear()
	f.AddColumn(v, 1, j)
	f.solveL(v)
	f.solveR(v)
	spike := f.spike[:0]
	for w, word := range v.marks[:(f.end+63)/64] {
		for ; word != 0; word &= word - 1 {
			if p := uint32(64*w + bits.TrailingZeros64(word)); matters(v.Values[p]) {
				spike = append(spike, Entry{p, v.Values[p]})
			}
		}
	}
	f.spike = spike
	f.solveU(v)
}

func (f *Factors) solveL(v *Vector) {
	x, marks, l, work := unchecked.Of(v.Values), unchecked.Of(v.marks), f.l.view(), 0
	for p := f.first; p < f.size; {
		word := marks[p/64] >> (p % 64)
		if word == 0 {
			p = (p | 63) + 1
			continue
		}
		if p += uint32(bits.TrailingZeros64(word)); p < f.size && matters(x[p]) {
			work += l.add(x, marks, x[p], p-f.first)
		}
		p++
	}
	f.Work += work
}

func (f *Factors) solveR(v *Vector) {
	x, marks, r, q := unchecked.Of(v.Values), unchecked.Of(v.marks), f.r.view(), uint32(0)
	place := f.size
	for k, p := range f.retired {
		t := x[p]
		for end := r.start[uint32(k+1)]; q < end; q++ {
			t += r.entries[q].Value * x[r.entries[q].At]
		}
		x[p], x[place] = 0, t
		marks[place/64] |= nonzero(t) << (place % 64)
		place++
	}
	f.Work += int(q) + perLine/2*len(f.retired)
}

// nonzero returns 1 or 0, without a branch.
func nonzero(t float64) uint64 { return -(math.Float64bits(t) << 1 >> 1) >> 63 }

func (f *Factors) solveU(v *Vector) {
	x, marks, inverse, u := unchecked.Of(v.Values), unchecked.Of(v.marks), unchecked.Of(f.inverse), f.u.view()
	list, count, work := unchecked.Of(v.List[:cap(v.List)]), uint32(0), 0
	w, plain := (f.end+63)/64, f.units/64
	for w > plain {
		word := marks[w-1]
		if word == 0 {
			w--
			continue
		}
		bit := uint32(bits.Len64(word) - 1)
		marks[w-1] = word &^ (1 << (bit % 64))
		p := 64*(w-1) + bit
		t := x[p] * inverse[p]
		if x[p] = 0; matters(t) {
			x[p], list[count] = t, p
			count++
			work += u.add(x, marks, -t, p)
		}
	}
	for w := range plain {
		for word := marks[w]; word != 0; word &= word - 1 {
			p := 64*w + uint32(bits.TrailingZeros64(word))
			t := x[p] * inverse[p]
			x[p], list[count] = t, p
			count += uint32(nonzero(t))
		}
		marks[w] = 0
	}
	v.List = v.List[:count]
	f.Work += work + 2*int(count) + int(f.end)/32
}

// Leave sets v to the row of the basis's inverse that belongs to place p, and keeps what Exchange needs of it.
func (f *Factors) Leave(v *Vector, p uint32) {
	v.Clear()
	v.Add(p, 1)
	f.SolveTransposed(v)
}

// SolveTransposed multiplies v by the transposed inverse of the basis.
func (f *Factors) SolveTransposed(v *Vector) {
	f.solveUTransposed(v)
	x, marks, r, lt, work := unchecked.Of(v.Values), unchecked.Of(v.marks), f.r.view(), f.lt.view(), 0
	for k := uint32(len(f.retired)); k > 0; k-- {
		if t := x[f.size+k-1]; t != 0 {
			x[f.size+k-1] = 0
			v.Add(f.retired[k-1], t)
			work += r.add(x, marks, t, k-1)
		}
	}
	list := v.List[:0]
	for w := (f.end + 63) / 64; w > 0; {
		word := marks[w-1]
		if word == 0 {
			w--
			continue
		}
		bit := uint32(bits.Len64(word) - 1)
		marks[w-1] = word &^ (1 << (bit % 64))
		p := 64*(w-1) + bit
		if !matters(x[p]) {
			x[p] = 0
			continue
		}
		if list = append(list, p); p > f.first {
			work += lt.add(x, marks, x[p], p)
		}
	}
	v.List = list
	f.Work += work + len(f.retired) + 4*len(list) + int(f.end)/32
}

func (f *Factors) solveUTransposed(v *Vector) {
	x, marks, inverse, ut := unchecked.Of(v.Values), unchecked.Of(v.marks), unchecked.Of(f.inverse), f.ut.view()
	top, spikes, eta, work := unchecked.Of(f.top), unchecked.Of(f.spikes), f.eta[:0], 0
	for p := uint32(0); p < f.end; {
		word := marks[p/64] >> (p % 64)
		if word == 0 {
			p = (p | 63) + 1
			continue
		}
		p += uint32(bits.TrailingZeros64(word))
		t := x[p] * inverse[p]
		if x[p] = 0; matters(t) || len(eta) == 0 && t != 0 {
			x[p], eta = t, append(eta, Entry{p, t})
			work += ut.add(x, marks, -t, p)
			for q := top[p]; q != 0; q = spikes[q].next {
				e := &spikes[q]
				x[e.at] -= t * e.value
				marks[e.at/64] |= 1 << (e.at % 64)
				work += 2
			}
		}
		p++
	}
	f.eta = eta
	f.Work += work + 3*len(eta)
}
