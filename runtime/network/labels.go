package network

import (
	"fmt"
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/num"
)

// classes returns the distinct labels of all nodes in rising order, but no more than limit.
func classes[T num.Float](n *Node, labels []T, limit int) (found []float64) {
	for last := math.Inf(-1); len(found) < limit; {
		next := math.Inf(1)
		for _, label := range labels {
			if v := float64(label); v > last && v < next {
				next = v
			}
		}
		if n.Minima(&next); math.IsInf(next, 1) {
			break
		}
		found, last = append(found, next), next
	}
	return found
}

// TwoClasses is input.TwoClasses for the labels of all nodes; a share may hold just one class.
func TwoClasses[T num.Float](n *Node, name string, labels []T) (positive float64, err error) {
	found := classes(n, labels, 3)
	switch len(found) {
	case 1:
		return 0, fmt.Errorf("data %s must hold two classes, but every label on every node is %v", name, found[0])
	case 2:
		return found[1], nil
	}
	// The class that the fewest nodes hold is the likely mistake.
	holders := make([]float64, len(found))
	for k, class := range found {
		if slices.Contains(labels, T(class)) {
			holders[k] = 1
		}
	}
	n.transport.Sum(holders)
	odd := found[slices.Index(holders, slices.Min(holders))]
	if i := slices.Index(labels, T(odd)); i >= 0 {
		err = fmt.Errorf("data %s has %v at element %d, but must hold two classes, and the nodes have %v", name, odd, i, found)
	}
	return 0, n.Agree(err)
}

// Classes is input.Classes for the labels of all nodes.
func Classes[T num.Float](n *Node, name string, labels []T, count int) error {
	switch found := len(classes(n, labels, count+1)); {
	case found > count:
		return fmt.Errorf("data %s holds more than %d classes on all nodes together, but the variable has a column for each of %[2]d", name, count)
	case found < count:
		return fmt.Errorf("data %s holds %d classes on all nodes together, but the variable has a column for each of %d", name, found, count)
	}
	return nil
}

// Ranks is input.Ranks for the labels of all nodes.
func Ranks[T num.Float](n *Node, dst []int32, labels []T) {
	sorted := classes(n, labels, math.MaxInt)
	for i, label := range labels {
		rank, _ := slices.BinarySearch(sorted, float64(label))
		dst[i] = int32(rank)
	}
}
