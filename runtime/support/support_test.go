package support

import (
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/proxgen/proxgen/runtime/groups"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// example has an empty row, and the empty columns 2, 4, 5 and 6.
func example() *matrix.Sparse[float32] {
	return &matrix.Sparse[float32]{Rows: 4, Cols: 7, RowStart: []int{0, 2, 2, 3, 6}, Col: []int32{0, 1, 3, 0, 1, 3}, Val: make([]float32, 6)}
}

func rows(t *Table) (all [][]int32) {
	for i := range len(t.start) - 1 {
		all = append(all, t.Row(i))
	}
	return all
}

func TestSupports(t *testing.T) {
	for name, c := range map[string]struct {
		table *Table
		want  [][]int32
	}{
		"elements":      {OfElements(example(), 1), [][]int32{{0, 1}, {}, {3}, {0, 1, 3}}},
		"wide elements": {OfElements(example(), 2), [][]int32{{0, 1, 2, 3}, {}, {6, 7}, {0, 1, 2, 3, 6, 7}}},
		"windows":       {OfGroups(example(), 1, groups.Windows(7, 3, 1)), [][]int32{{0}, {}, {1}, {0, 1}}},
		"pairs":         {OfGroups(example(), 1, groups.Taps(7, 6, 2, 1)), [][]int32{{0, 1}, {}, {2, 3}, {0, 1, 2, 3}}},
		"edges":         {OfGroups(example(), 1, groups.Edges(matrix.Graph{{3, 3}, {6, 3}, {1, 0}}, 7)), [][]int32{{2}, {}, {1}, {2, 1}}},
		"wide groups":   {OfGroups(example(), 2, groups.Axis(1, 7, 2)), [][]int32{{0, 1}, {}, {0, 1}, {0, 1}}},
	} {
		if diff := cmp.Diff(c.want, rows(c.table), cmpopts.EquateEmpty()); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

func TestPeriodsMatchACountOfAllPairsOfRows(t *testing.T) {
	chance := []float64{0.1, 0.2, 0.3, 0.4}
	for _, adopt := range []bool{false, true} {
		table := OfElements(example(), 1)
		if adopt {
			table.Adopt()
		}
		distinct, independent := make([]float64, 7), make([]float64, 7)
		for i := range int32(4) {
			for j := range int32(4) {
				for _, g := range table.Union([]int32{i, j}) {
					if independent[g] += chance[i] * chance[j]; i != j {
						distinct[g] += 1.0 / 12
					}
				}
			}
		}
		uniform, weighted := make([]float64, 7), make([]float64, 7)
		table.Periods(uniform, 2)
		table.WeightedPeriods(weighted, chance, 2)
		for g := range uniform {
			if !(math.Abs(uniform[g]-inverse(distinct[g]))+math.Abs(weighted[g]-inverse(independent[g])) < 1e-12) || adopt && uniform[g] == 0 {
				t.Errorf("block %d has the periods %g and %g, but the frequencies %g and %g", g, uniform[g], weighted[g], distinct[g], independent[g])
			}
		}
	}
}

func TestAdoptionKeepsTheDataAndRepeatsNoBlock(t *testing.T) {
	for _, n := range []int{1, 3, 500} {
		a := &matrix.Sparse[float64]{Rows: n, Cols: 9, RowStart: make([]int, n+1), Col: slices.Repeat([]int32{4}, n)}
		for i := range a.RowStart {
			a.RowStart[i] = i
		}
		table, count := OfElements(a, 1), make([]int, 9)
		table.Adopt()
		for i, row := range rows(table) {
			if row[0] != 4 || a.Col[i] != 4 || len(slices.Compact(slices.Sorted(slices.Values(row)))) != len(row) {
				t.Fatalf("row %d of %d has the support %v", i, n, row)
			}
			for _, g := range row {
				count[g]++
			}
		}
		if !slices.Equal(count, table.rows) || slices.Contains(count, 0) {
			t.Errorf("the blocks are in %v rows, and the table says %v", count, table.rows)
		}
	}
}

func TestFamiliesOfPairs(t *testing.T) {
	if chain, image := Families(groups.Taps(9, 8, 2, 1)), Families(groups.Neighbours(5, 6)); chain != 2 || image != 4 {
		t.Errorf("a chain has %d families and an image %d, want 2 and 4", chain, image)
	}
}
