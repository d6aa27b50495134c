package lu

import "math"

// nucleus is the part of a basis that is eliminated, with pivots by the rule of Markowitz (1957).
type nucleus struct {
	// A column starts with its entries in the rows that have their places, and those are its part of U.
	columns  []activeColumn // by the number in listed
	rows     [][]uint32     // the columns of each row
	finished [][]Entry      // the column at each place, with its pivot

	shortColumns, shortRows buckets
	multiples               []float64 // by row, of the pivot's column; else 0
	seen                    []uint32  // by row, the update that last met it
	updates                 uint32
	entries                 pool[Entry]
	indices                 pool[uint32]
}

type activeColumn struct {
	entries []Entry
	done    int
	largest float64 // of the rest, or 0 if that is not known
}

func (c *activeColumn) rest() []Entry { return c.entries[c.done:] }

// pool cuts slices from one array, which the next factorisation uses again.
type pool[T any] struct {
	all  []T
	used int
}

func (p *pool[T]) take(room int) []T {
	if p.used+room > len(p.all) {
		p.all, p.used = make([]T, 2*len(p.all)+room+512), 0
	}
	p.used += room
	return p.all[p.used-room : p.used-room : p.used]
}

func (p *pool[T]) append(v []T, last T) []T {
	if len(v) == cap(v) {
		v = append(p.take(2*len(v)+2), v...)
	}
	return append(v, last)
}

// buckets are rings of the lines of each length. The heads follow the lines.
type buckets struct {
	links []struct{ before, after uint32 }
	heads uint32
}

func (b *buckets) reset(lines, longest uint32) {
	b.links, b.heads = resized(b.links, int(2*lines+1)), lines
	for h := lines; h <= lines+longest; h++ {
		b.links[h].before, b.links[h].after = h, h
	}
}

func (b *buckets) insert(k uint32, length int) {
	head := b.heads + uint32(length)
	after := b.links[head].after
	b.links[k].before, b.links[k].after = head, after
	b.links[head].after, b.links[after].before = k, k
}

func (b *buckets) remove(k uint32) {
	l := b.links[k]
	b.links[l.before].after, b.links[l.after].before = l.after, l.before
}

// eliminate places the rows and columns of the nucleus, and completes L.
func (f *Factors) eliminate() bool {
	if f.core == f.size {
		return true
	}
	n := &f.nucleus
	f.loadNucleus()
	for p := f.core; p < f.size; p++ {
		i, k, found := f.choosePivot(f.size - p)
		if !found {
			return false
		}
		f.put(p, i, f.listed[k])
		f.pivot(i, k)
		n.finished = append(n.finished, n.columns[k].entries)
	}
	return true
}

func (f *Factors) loadNucleus() {
	const spare = 2 // entries that a line can gain in place
	n := &f.nucleus
	if n.rows == nil {
		n.columns, n.rows = make([]activeColumn, f.size), make([][]uint32, f.size)
		n.multiples, n.seen = make([]float64, f.size), make([]uint32, f.size)
	}
	n.entries.used, n.indices.used, n.finished, n.updates = 0, 0, n.finished[:0], 0
	n.shortColumns.reset(f.size, f.size-f.core)
	n.shortRows.reset(f.size, f.size-f.core)
	for i, row := range f.rows {
		if row.count >= 0 {
			n.rows[i], n.seen[i] = n.indices.take(int(row.count)+spare), 0
			n.shortRows.insert(uint32(i), int(row.count))
		}
	}
	for k, j := range f.listed {
		count := int(f.columns[k].count)
		if count < 0 {
			continue
		}
		line := f.matrix.Line(j)
		entries, done := n.entries.take(len(line) + spare)[:len(line)], 0
		rest := entries[len(line)-count:][:0]
		for _, e := range line {
			if f.rows[e.At].count < 0 {
				entries[done] = e
				done++
			} else {
				rest, n.rows[e.At] = append(rest, e), append(n.rows[e.At], uint32(k))
			}
		}
		n.columns[k] = activeColumn{entries: entries, done: done}
		n.shortColumns.insert(uint32(k), count)
		f.Work += 20*perLine + 4*len(line)
	}
}

// bar returns the least size of a stable pivot in a column.
func (c *activeColumn) bar() float64 {
	const threshold = 0.1
	if c.largest == 0 {
		for _, e := range c.rest() {
			if size := math.Abs(e.Value); size > c.largest {
				c.largest = size
			}
		}
	}
	return threshold*c.largest + leastPivot
}

func (c *activeColumn) find(i uint32) int {
	q := c.done
	for c.entries[q].At != i {
		q++
	}
	return q
}

// choosePivot looks through a few of the shortest lines for the stable pivot that can fill least.
func (f *Factors) choosePivot(left uint32) (row, column uint32, found bool) {
	const enough = 3 // lines
	n, least, searched := &f.nucleus, math.MaxInt, 0
	for length := 1; length <= int(left); length++ {
		head, best := f.size+uint32(length), (length-1)*(length-1)
		for k := n.shortColumns.links[head].after; k != head; k = n.shortColumns.links[k].after {
			c := &n.columns[k]
			bar := c.bar()
			for _, e := range c.rest() {
				if fill := (length - 1) * (len(n.rows[e.At]) - 1); fill < least && math.Abs(e.Value) >= bar {
					row, column, least, found = e.At, k, fill, true
				}
			}
			f.Work += perLine + 2*length
			if searched++; found && (searched >= enough || least <= best) {
				return row, column, true
			}
		}
		for i := n.shortRows.links[head].after; i != head; i = n.shortRows.links[i].after {
			for _, k := range n.rows[i] {
				c := &n.columns[k]
				if fill := (length - 1) * (len(c.rest()) - 1); fill < least && math.Abs(c.entries[c.find(i)].Value) >= c.bar() {
					row, column, least, found = i, k, fill, true
				}
			}
			f.Work += perLine * length
			if searched++; found && (searched >= enough || least <= best) {
				return row, column, true
			}
		}
	}
	return row, column, found
}

// pivot takes row i and column k out of the nucleus, and their product off the rest.
func (f *Factors) pivot(i, k uint32) {
	n := &f.nucleus
	n.shortRows.remove(i)
	n.shortColumns.remove(k)
	c := &n.columns[k]
	per, first := -1/c.retire(i), len(f.l.Entries)
	for _, e := range c.rest() {
		n.multiples[e.At] = per * e.Value
		f.l.Entries = append(f.l.Entries, Entry{e.At, per * e.Value})
		n.rows[e.At] = without(n.rows[e.At], k)
	}
	f.l.endLine()
	c.entries = c.entries[:c.done]
	below := f.l.Entries[first:]
	for _, other := range n.rows[i] {
		if other != k {
			n.update(other, n.columns[other].retire(i), below)
			n.shortColumns.remove(other)
			n.shortColumns.insert(other, len(n.columns[other].rest()))
			f.Work += 4*perLine + 2*len(n.columns[other].rest()) + 2*len(below)
		}
	}
	for _, e := range below {
		n.multiples[e.At] = 0
		n.shortRows.remove(e.At)
		n.shortRows.insert(e.At, len(n.rows[e.At]))
	}
	f.Work += 3 * perLine * len(below)
}

// retire moves the entry of row i to the column's part of U, and returns it.
func (c *activeColumn) retire(i uint32) float64 {
	q := c.find(i)
	e := c.entries[q]
	c.entries[q], c.entries[c.done] = c.entries[c.done], e
	c.done, c.largest = c.done+1, 0
	return e.Value
}

// update adds t times a column of L to column k.
func (n *nucleus) update(k uint32, t float64, below []Entry) {
	if len(below) == 0 {
		return
	}
	n.updates++
	c, multiples, seen, now := &n.columns[k], n.multiples, n.seen, n.updates
	rest := c.rest()
	for q := range rest {
		e := &rest[q]
		e.Value += t * multiples[e.At]
		seen[e.At] = now
	}
	for _, e := range below {
		if seen[e.At] != now {
			c.entries, n.rows[e.At] = n.entries.append(c.entries, Entry{e.At, t * e.Value}), n.indices.append(n.rows[e.At], k)
		}
	}
}

func without(v []uint32, k uint32) []uint32 {
	q := 0
	for v[q] != k {
		q++
	}
	v[q] = v[len(v)-1]
	return v[:len(v)-1]
}
