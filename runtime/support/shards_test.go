package support

import (
	"math"
	"slices"
	"testing"

	"github.com/proxgen/proxgen/runtime/groups"
	"github.com/proxgen/proxgen/runtime/internal/numtest"
	"github.com/proxgen/proxgen/runtime/matrix"
)

func longRows(t *testing.T) matrix.Sparse[float64] {
	rng := numtest.Rand()
	return numtest.Thin(rng, numtest.Dense[float64](t, rng, 100, 8000), 0.015)
}

func TestShardsCoverEachRowAndSupportOnce(t *testing.T) {
	a, l := longRows(t), groups.Windows(8000, 4, 2)
	table, s := OfGroups(&a, 1, l), NewShards(&a)
	owners := s.Deal(l, table)
	for threads := 2; threads <= 4; threads++ {
		if !s.Cut(numtest.Pool(t, threads), math.Inf(1)) || s.Count != threads {
			t.Fatalf("%d threads have %d shards", threads, s.Count)
		}
		if !slices.Contains(s.crosses, true) {
			t.Fatal("there is no border to test")
		}
		for i := range a.Rows {
			var col, blocks []int32
			for shard := range s.Count {
				s.Locate(shard, []int32{int32(i)})
				own, _, _ := s.Row(shard, 0)
				touched, _, _ := owners.Touched(shard, i)
				col, blocks = append(col, own...), append(blocks, touched...)
				for _, g := range touched {
					own = slices.Concat(own, l.Group(int(g)))
				}
				if slices.ContainsFunc(own, func(j int32) bool { return !s.Has(shard, int(j)) }) {
					t.Fatalf("shard %d of %d would write beyond its columns: %v", shard, threads, own)
				}
			}
			border, _, _ := owners.Touched(s.Count, i)
			blocks = append(blocks, border...)
			whole, _ := a.Row(i)
			if slices.Sort(blocks); !slices.Equal(col, whole) || !slices.Equal(blocks, table.Row(i)) || s.Crosses(i) != (len(border) > 0) {
				t.Fatalf("row %d in %d shards has the columns %v and the blocks %v", i, threads, col, blocks)
			}
		}
	}
}

func TestThreadsThatWouldNotGainAreNotUsed(t *testing.T) {
	a, pool := longRows(t), numtest.Pool(t, 2)
	for _, delay := range []float64{0, 3, math.NaN()} {
		if NewShards(&a).Cut(pool, delay) {
			t.Errorf("rounds of %g rows are shared", delay)
		}
	}
	s, across := NewShards(&a), groups.Axis(1, 10, 800)
	if s.Deal(across, OfGroups(&a, 1, across)); s.Cut(pool, math.Inf(1)) {
		t.Error("groups that all cross the cut are shared")
	}
	s, busy := NewShards(&a), groups.Windows(8000, 400, 200)
	if s.Deal(busy, OfGroups(&a, 1, busy)); s.Cut(pool, math.Inf(1)) && s.Longest > mostRepeats {
		t.Errorf("a round updates one block of the border %d times", s.Longest)
	}
}
