package lu

// Entry is a nonzero of a row or a column.
type Entry struct {
	At    uint32
	Value float64
}

// Lines are the rows of a sparse matrix, or its columns.
type Lines struct {
	Start   []uint32
	Entries []Entry
}

// Line returns the entries of line k.
func (l *Lines) Line(k uint32) []Entry { return l.Entries[l.Start[k]:l.Start[k+1]] }

// Transpose sets l to the other view of a matrix whose entries lie in count lines of that view.
func (l *Lines) Transpose(from *Lines, count int) {
	l.Start, l.Entries = resized(l.Start, count+2), resized(l.Entries, len(from.Entries))
	next, entries := l.Start, l.Entries
	clear(next)
	for _, e := range from.Entries {
		next[e.At+2]++
	}
	total := uint32(0)
	for k, size := range next {
		total += size
		next[k] = total
	}
	for k := range uint32(len(from.Start) - 1) {
		for _, e := range from.Line(k) {
			entries[next[e.At+1]] = Entry{k, e.Value}
			next[e.At+1]++
		}
	}
	l.Start = next[:count+1]
}

// reset leaves no lines.
func (l *Lines) reset() { l.Start, l.Entries = append(l.Start[:0], 0), l.Entries[:0] }

// endLine makes a line of the entries that were appended since the last.
func (l *Lines) endLine() { l.Start = append(l.Start, uint32(len(l.Entries))) }

// resized returns n elements of any value, with room to grow if they are new.
func resized[T any](v []T, n int) []T {
	switch {
	case cap(v) >= n:
		return v[:n]
	case v == nil:
		return make([]T, n)
	}
	return make([]T, n, 2*n)
}
