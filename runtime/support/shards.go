package support

import (
	"slices"

	"github.com/proxgen/proxgen/runtime/groups"
	"github.com/proxgen/proxgen/runtime/linalg"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/parallel"
)

// LongestRound is the most rows that threads take at a time. More would not stay in the first cache.
const LongestRound = 64

const (
	// memberWork is what updating a member of a block costs, where an entry of a row costs 1.
	memberWork = 0.25
	// leastWork is what a shard must have to do in a round, for the two meetings of the threads to pay.
	leastWork = 600
	// mostBorder is the greatest share of the work that may be left to one thread, in blocks that cross a cut.
	mostBorder = 0.25
	// mostRepeats is how often a round may be expected to update one block of the border. Those updates are not
	// interleaved with the other copies' as the method needs, and many in a row make the copies oscillate.
	mostRepeats = 2
	// leeway is how far a cut may move to cross quieter blocks, as a part of one shard's work.
	leeway = 0.02
	// lineLength is the number of float64s on a cache line.
	lineLength = 8
)

// Shards shares out the columns of a matrix among threads, in ranges of equal work. A block belongs
// to the shard that has all its members, or else to the border, whose number is Count. Methods
// that take a shard may run at once for different shards, but not for the border.
type Shards[A num.Float] struct {
	Count   int // of the shards, as Cut left it
	Longest int // the most rows in a round, likewise

	a        *matrix.Sparse[A]
	work     []float64 // of an epoch, by column
	total    float64
	terms    []*Owners
	spanning []int // by column: the change in the updates of blocks that a cut before it would cross
	wanted   request
	cuts     [parallel.MaxParts + 1]int32

	crosses  []bool // by row: it touches a block of the border
	inBorder []bool // by column
	col      []int32
	val      []A

	spans [parallel.MaxParts][LongestRound]span
}

// request is what the cuts were made for.
type request struct{ threads, round int }

// span is some of a matrix's entries.
type span struct{ lo, hi int }

// NewShards returns shards that are still to be cut.
func NewShards[A num.Float](a *matrix.Sparse[A]) *Shards[A] {
	s := &Shards[A]{a: a, work: make([]float64, a.Cols), spanning: make([]int, a.Cols+1), crosses: make([]bool, a.Rows), inBorder: make([]bool, a.Cols)}
	longest := 0
	for i := range a.Rows {
		col, _ := a.Row(i)
		for _, j := range col {
			s.work[j]++
		}
		s.total, longest = s.total+float64(len(col)), max(longest, len(col))
	}
	s.col, s.val = make([]int32, longest), make([]A, longest)
	return s
}

// Deal has the groups of l shared out too. t holds their supports, or is nil if rows do not update them.
func (s *Shards[A]) Deal(l *groups.Layout, t *Table) *Owners {
	o := newOwners(l, t)
	s.terms = append(s.terms, o)
	for g := range l.Count() {
		members, updates := l.Group(g), o.updates(g)
		for _, j := range members {
			s.work[j] += memberWork * float64(updates)
		}
		if len(members) > 0 {
			s.total += memberWork * float64(updates*len(members))
			s.spanning[slices.Min(members)+1] += updates
			s.spanning[slices.Max(members)+1] -= updates
		}
	}
	return o
}

// Cut makes as many shards as repay the pool's threads, if slopes may be late by so many steps.
// It reports whether there are several.
func (s *Shards[A]) Cut(pool *parallel.Pool, delay float64) bool {
	wanted := request{min(pool.Threads(), parallel.MaxParts), int(num.Select(delay >= 1, min(delay, LongestRound), 1))}
	if wanted == s.wanted {
		return s.Count > 1
	}
	repaid := func(round int) int { return int(s.total * float64(round) / float64(s.a.Rows) / leastWork) }
	for s.wanted, s.Count = wanted, min(wanted.threads, repaid(wanted.round)); s.Count > 1; s.Count /= 2 {
		border := s.divide()
		s.Longest = min(wanted.round, mostRepeats*s.a.Rows/max(border.busiest, 1))
		if border.work <= mostBorder*s.total && s.Count <= repaid(s.Longest) {
			return true
		}
	}
	return false
}

// burden is what the border has to do in an epoch.
type burden struct {
	work    float64
	busiest int // the most updates of one block
}

// divide makes Count shards.
func (s *Shards[A]) divide() (border burden) {
	cuts := s.cuts[:s.Count+1]
	for k := 1; k < len(cuts); k++ {
		cuts[k] = int32(s.a.Cols)
	}
	var least [parallel.MaxParts]int // of the updates across each cut
	share, done, across := s.total/float64(s.Count), 0.0, 0
	for j, work := range s.work {
		across += s.spanning[j]
		k := min(int(done/share+leeway), s.Count-1) // the last cut whose leeway has begun
		if j%lineLength == 0 && k > 0 && (int(cuts[k]) == s.a.Cols || done <= (float64(k)+leeway)*share && across < least[k]) {
			cuts[k], least[k] = int32(j), across
		}
		done += work
	}
	slices.Sort(cuts) // one heavy column may have made a cut needless
	clear(s.crosses)
	clear(s.inBorder)
	for _, o := range s.terms {
		l := o.assign(cuts, s.crosses, s.inBorder)
		border = burden{border.work + l.work, max(border.busiest, l.busiest)}
	}
	return border
}

// Has reports whether column j is in a shard.
func (s *Shards[A]) Has(shard, j int) bool {
	return int(s.cuts[shard]) <= j && j < int(s.cuts[shard+1])
}

// Crosses reports whether row i touches a block of the border.
func (s *Shards[A]) Crosses(i int) bool { return s.crosses[i] }

// Locate finds a shard's part of each row of a round, and has it brought into the cache.
// Each of its loops waits for the memory of all rows at once.
func (s *Shards[A]) Locate(shard int, rows []int32) {
	a, spans := s.a, s.spans[shard][:len(rows)]
	for r, i := range rows {
		spans[r] = span{a.RowStart[i], a.RowStart[i+1]}
	}
	for _, o := range s.terms {
		o.prefetch(rows)
	}
	for _, row := range spans {
		linalg.Prefetch(a.Col[row.lo:row.hi])
	}
	for r, row := range spans {
		col := a.Col[row.lo:row.hi]
		if shard > 0 {
			spans[r].lo += below(col, s.cuts[shard])
		}
		if shard < s.Count-1 {
			spans[r].hi = row.lo + below(col, s.cuts[shard+1])
		}
		linalg.Prefetch(a.Val[spans[r].lo:spans[r].hi])
	}
}

// below counts the columns of a rising list that are less than j. Unlike slices.BinarySearch, it has no branch to mispredict.
func below(col []int32, j int32) int {
	if len(col) == 0 {
		return 0
	}
	first := 0
	for n := len(col); n > 1; n -= n / 2 {
		first += n / 2 & int((col[first+n/2]-j)>>31)
	}
	return first - int((col[first]-j)>>31)
}

// Row returns a shard's part of row r of the round, and its first column. The border's
// part is the entries in its blocks, and holds until the next call.
func (s *Shards[A]) Row(shard, r int) (col []int32, val []A, first int) {
	if shard < s.Count {
		row := s.spans[shard][r]
		return s.a.Col[row.lo:row.hi], s.a.Val[row.lo:row.hi], int(s.cuts[shard])
	}
	col, val = s.col[:0], s.val[:0]
	for k := s.spans[0][r].lo; k < s.spans[s.Count-1][r].hi; k++ {
		if j := s.a.Col[k]; s.inBorder[j] {
			col, val = append(col, j), append(val, s.a.Val[k])
		}
	}
	return col, val, 0
}

// shardOf returns the shard that has column j.
func shardOf(cuts []int32, j int32) int {
	next, _ := slices.BinarySearch(cuts, j+1)
	return next - 1
}
