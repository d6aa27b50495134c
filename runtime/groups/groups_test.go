package groups

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/floats"

	"github.com/proxgen/proxgen/runtime/matrix"
)

func mustLists(t *testing.T, lists matrix.Groups, size int) *Layout {
	t.Helper()
	l, err := FromLists(lists, size)
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func random(n int) []float64 {
	rng := rand.New(rand.NewPCG(1, uint64(n)))
	v := make([]float64, n)
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	return v
}

func TestLayouts(t *testing.T) {
	for name, c := range map[string]struct {
		l                  *Layout
		want               [][]int32
		minCover, maxCover int
	}{
		"windows":       {Windows(5, 2, 0), [][]int32{{0, 1}, {2, 3}, {4}}, 1, 1},
		"overlap":       {Windows(6, 3, 1), [][]int32{{0, 1, 2}, {2, 3, 4}, {4, 5}}, 1, 2},
		"exact overlap": {Windows(5, 3, 1), [][]int32{{0, 1, 2}, {2, 3, 4}}, 1, 2},
		"short":         {Windows(1, 4, 2), [][]int32{{0}}, 1, 1},
		"axis":          {Axis(2, 2, 2), [][]int32{{0, 2}, {1, 3}, {4, 6}, {5, 7}}, 1, 1},
		"grid":          {Grid(2, 3), [][]int32{{0, 1, 3}, {0, 1, 2, 4}, {1, 2, 5}, {0, 3, 4}, {1, 3, 4, 5}, {2, 4, 5}}, 3, 4},
		"lists":         {mustLists(t, matrix.Groups{{3, 0}, {}, {0}}, 4), [][]int32{{3, 0}, {}, {0}}, 0, 2},
		"packed":        {Windows(4, 3, 2).Packed(), [][]int32{{0, 1, 2}, {3, 4, 5}}, 1, 1},
	} {
		var got [][]int32
		for g := range c.l.Count() {
			got = append(got, c.l.Group(g))
		}
		if diff := cmp.Diff(c.want, got); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
		if c.l.MinCover() != c.minCover || c.l.MaxCover() != c.maxCover {
			t.Errorf("%s: cover is %d to %d", name, c.l.MinCover(), c.l.MaxCover())
		}
	}
}

func TestBadLists(t *testing.T) {
	for want, lists := range map[string]matrix.Groups{
		"group 1: member 3 is out of range":  {{0}, {3}},
		"group 0: member -1 is out of range": {{-1}},
		"group 1: member 2 is repeated":      {{2}, {2, 1, 2}},
	} {
		if _, err := FromLists(lists, 3); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestScatterIsAdjoint(t *testing.T) {
	l := Grid(4, 5)
	x, y := random(l.Size), random(l.Total())
	gathered, scattered := slices.Clone(y), slices.Clone(x)
	Gather(gathered, l, x)
	Scatter(scattered, l, y)
	if a, b := floats.Dot(gathered, y), floats.Dot(x, scattered); math.Abs(a-b) > 1e-12 {
		t.Errorf("<Gx, y> = %g, <x, G'y> = %g", a, b)
	}
}

func TestShrink(t *testing.T) {
	v := []float64{3, 4, 7, 0.3, -0.4}
	for _, c := range []struct {
		lists   matrix.Groups
		t       float64
		weights []float32
		want    []float64
		value   float64
	}{
		{matrix.Groups{{0, 1}, {}, {3, 4}}, 1, nil, []float64{2.4, 3.2, 7, 0, 0}, 5.5},
		{matrix.Groups{{1, 0}, {4, 3}}, 1, nil, []float64{2.4, 3.2, 7, 0, 0}, 5.5},
		{matrix.Groups{{0, 1}, {2}, {3, 4}}, 2, []float32{4, 1, 0}, []float64{0, 0, 5, 0.3, -0.4}, 27},
		{matrix.Groups{{0, 1}, {4, 3}}, 0, nil, v, 5.5},
	} {
		l := mustLists(t, c.lists, len(v))
		inPlace, single := slices.Clone(v), make([]float32, len(v))
		Shrink(inPlace, l, inPlace, c.t, c.weights)
		if !cmp.Equal(inPlace, c.want, cmpopts.EquateApprox(1e-14, 0)) {
			t.Errorf("%v: got %v, want %v", c.lists, inPlace, c.want)
		}
		if testing.AllocsPerRun(3, func() { Shrink(single, l, v, c.t, c.weights) }) != 0 {
			t.Errorf("%v: Shrink allocates", c.lists)
		}
		for i, x := range single {
			if x != float32(inPlace[i]) {
				t.Errorf("%v: float32 gives %v", c.lists, single)
			}
		}
		if got := NormSum(l, v, c.weights); math.Abs(got-c.value) > 1e-14 {
			t.Errorf("%v: value %g, want %g", c.lists, got, c.value)
		}
	}
}

func TestZeroWhere(t *testing.T) {
	x := []float64{1, 2, 3, 4, 5}
	ZeroWhere(x, Windows(5, 3, 1), []float32{0, 0, 1, 0, 0, 0})
	if !slices.Equal(x, []float64{1, 2, 0, 0, 0}) {
		t.Errorf("got %v", x)
	}
}

func TestColour(t *testing.T) {
	for _, c := range []struct {
		l    *Layout
		most int
	}{{Windows(50, 5, 0), 1}, {Windows(50, 10, 2), 2}, {Windows(50, 4, 3), 4}, {Grid(9, 8), 7}} {
		colour, colours := Colour(c.l)
		if colours > c.most || int(slices.Max(colour)) != colours-1 {
			t.Errorf("%d colours, want at most %d: %v", colours, c.most, colour)
		}
		seen := map[[2]int32]bool{}
		for g := range colour {
			for _, m := range c.l.Group(g) {
				if seen[[2]int32{colour[g], m}] {
					t.Fatalf("colour %d holds element %d twice", colour[g], m)
				}
				seen[[2]int32{colour[g], m}] = true
			}
		}
	}
}
