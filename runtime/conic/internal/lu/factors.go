// Package lu factorises the basis of a simplex method, and follows the exchange of its
// columns by the update of Forrest and Tomlin (1972).
//
// Rows and columns are known by their places, the order in which they were pivots. An
// exchange retires one place and adds one at the end, so U stays triangular. A vector
// marks its nonzeros in a set of bits, and a solve visits no others.
package lu

// Factors are those of one basis: R L⁻¹ B = U, where R is the product of the updates.
type Factors struct {
	Place []uint32 // of each row
	Row   []uint32 // at each of the first places
	// Work counts the entries visited, with the cost of each line and call, for the caller to price.
	Work int

	matrix *Lines // by columns; the last are those of the identity
	size   uint32
	end    uint32 // the places in use, with the retired ones

	inverse []float64 // of each pivot, or 0 at a retired place, whose entries stay but count for nothing
	u, ut   Lines     // by columns, and those of the factorisation by rows
	spikes  []link    // the columns of the updates, by rows; the first is not used
	top     []uint32  // the last link of each row, or 0

	units       uint32 // the places before this have nothing but a pivot of 1
	first, core uint32 // the first places of L, and of the nucleus
	l, lt       Lines  // counted from first, with the signs changed

	r       Lines    // one row for each update
	retired []uint32 // by each update
	spike   []Entry  // the entering column, before U
	eta     []Entry  // the leaving row of the inverse of U

	factorWork, wear int // the work of the factorisation, and what its updates have added to solves
	triangle
	nucleus nucleus
}

// link is an entry of a row of U that an update has added.
type link struct {
	at, next uint32
	value    float64
}

// New returns the factors for bases of a matrix of size rows, whose last columns are the identity.
func New(columns *Lines, size int) *Factors {
	const leastUpdates, mostUpdates, rowsPerUpdate = 64, 2048, 4
	places := (size + min(leastUpdates+size/rowsPerUpdate, mostUpdates) + 63) &^ 63
	room := 2*size + 64
	f := &Factors{
		Place: make([]uint32, size), Row: make([]uint32, size), matrix: columns, size: uint32(size),
		inverse: make([]float64, places), top: make([]uint32, places), spikes: make([]link, 1, room),
		u: Lines{make([]uint32, 0, places+1), make([]Entry, 0, 2*room)}, ut: Lines{make([]uint32, 0, places+2), make([]Entry, 0, room)},
		r: Lines{Entries: make([]Entry, 0, room/2)}, spike: make([]Entry, 0, places), eta: make([]Entry, 0, places),
	}
	f.triangle.allocate(size)
	return f
}

// Places returns how many places there can be.
func (f *Factors) Places() int { return len(f.inverse) }

// Worn reports whether the basis should be factorised anew: there is no place left, or
// the updates have slowed the solves by as much as that would cost, with the caller's extra work.
func (f *Factors) Worn(extra int) bool {
	return int(f.end) == len(f.inverse) || f.wear > f.factorWork+extra
}

// Exchange puts a column in for that at place p, and returns its place. They must have been
// those of the last Enter and the last Leave. Pivot is element p of the former's solution.
func (f *Factors) Exchange(p uint32, pivot float64) (place uint32) {
	place = f.end
	f.end++
	diagonal := 1 / f.inverse[p]
	f.inverse[place], f.inverse[p] = f.inverse[p]/pivot, 0
	for _, e := range f.eta[1:] { // the first is at p
		f.r.Entries = append(f.r.Entries, Entry{e.At, e.Value * diagonal})
	}
	f.r.endLine()
	f.retired = append(f.retired, p)
	for _, e := range f.spike {
		if e.At != p {
			f.u.Entries, f.spikes = append(f.u.Entries, e), append(f.spikes, link{place, f.top[e.At], e.Value})
			f.top[e.At] = uint32(len(f.spikes) - 1)
		}
	}
	f.u.endLine()
	f.ut.endLine()
	f.Work += 2*len(f.eta) + 4*len(f.spike)
	f.wear += 2*len(f.r.Entries) + 2*perLine*len(f.retired) + len(f.spikes)/2
	return place
}

// perLine is the work of starting on a line, in entries. It is mostly a mispredicted branch.
const perLine = 6
