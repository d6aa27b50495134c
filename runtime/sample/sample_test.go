package sample

import (
	"slices"
	"testing"
)

func take(d *Draws, count int) []int {
	drawn := make([]int, count)
	for k := range drawn {
		drawn[k] = d.Index()
	}
	return drawn
}

func distinct(drawn []int) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(drawn)))) == len(drawn)
}

func TestBatchesAndEpochsHoldNoIndexTwice(t *testing.T) {
	for _, c := range []struct {
		scheme        Scheme
		n, batch, run int
	}{{Uniform, 10, 4, 4}, {Uniform, 300, 300, 300}, {Shuffle, 10, 1, 10}, {Shuffle, 10, 4, 8}, {Shuffle, 1000, 300, 900}, {Shuffle, 1, 1, 1}} {
		d := NewDraws(c.scheme, c.n, c.batch)
		last := []int{}
		for range 200 {
			drawn := take(d, c.run)
			if !distinct(drawn) || c.n > 100 && slices.Equal(drawn, last) {
				t.Fatalf("%+v drew %v after %v", c, drawn, last)
			}
			last = drawn
		}
	}
}

func TestASeedFixesTheDraws(t *testing.T) {
	for _, scheme := range []Scheme{Uniform, Shuffle} {
		d := NewDraws(scheme, 50, 3)
		from := func(seed uint64) []int { d.Seed(seed); return take(d, 700) }
		if first := from(1); slices.Equal(first, from(2)) || !slices.Equal(first, from(1)) {
			t.Errorf("scheme %d: the draws do not follow the seed", scheme)
		}
	}
}
