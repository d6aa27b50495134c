package input

import (
	"fmt"
	"maps"
	"slices"

	"github.com/proxgen/proxgen/runtime/num"
)

// Classes checks that labels holds as many distinct values as there are classes.
func Classes[T num.Float](name string, labels []T, classes int) error {
	if found := len(distinct(labels)); found != classes {
		return fmt.Errorf("data %s holds %d classes, but the variable has a column for each of %d", name, found, classes)
	}
	return nil
}

// Ranks sets dst[i] to the rank of labels[i] among the distinct labels.
func Ranks[T num.Float](dst []int32, labels []T) {
	sorted := distinct(labels)
	for i, label := range labels {
		rank, _ := slices.BinarySearch(sorted, label)
		dst[i] = int32(rank)
	}
}

func distinct[T num.Float](labels []T) []T {
	seen := map[T]bool{}
	for _, label := range labels {
		seen[label] = true
	}
	return slices.Sorted(maps.Keys(seen))
}
