package unchecked

import (
	"slices"
	"testing"
)

func TestViewsShareTheirVector(t *testing.T) {
	v := []int{0, 1, 2, 3, 4, 5, 6}
	Of(v[1:])[5] = -6
	rows := Rows[[3]int](v, 2)
	rows[1][2] = -5
	if want := []int{0, 1, 2, 3, 4, -5, -6}; len(rows) != 2 || !slices.Equal(v, want) {
		t.Errorf("got %d rows and %v, want 2 and %v", len(rows), v, want)
	}
}

func TestRowsBeyondTheVectorAreRefused(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("three rows of three fit in eight elements")
		}
	}()
	Rows[[3]int](make([]int, 8), 3)
}
