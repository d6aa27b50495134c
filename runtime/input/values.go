package input

import (
	"fmt"

	"github.com/proxgen/proxgen/runtime/num"
)

// TwoClasses checks that labels holds exactly two values, and returns the larger.
func TwoClasses[T num.Float](name string, labels []T) (positive float64, err error) {
	first, second := labels[0], labels[0]
	for i, label := range labels {
		switch {
		case label == first || label == second:
		case first == second:
			second = label
		default:
			return 0, fmt.Errorf("data %s must hold two classes, but has a third, %v, at element %d (after %v and %v)",
				name, label, i, first, second)
		}
	}
	if first == second {
		return 0, fmt.Errorf("data %s must hold two classes, but every label is %v", name, first)
	}
	return float64(max(first, second)), nil
}

// Within checks that every element lies from lower to upper. The rule completes
// the message, as in "weights must be at least 0".
func Within[T num.Float](name string, v []T, lower, upper float64, rule string) error {
	for i, x := range v {
		if !(float64(x) >= lower && float64(x) <= upper) {
			return fmt.Errorf("data %s has %v at element %d, but %s", name, x, i, rule)
		}
	}
	return nil
}

// Param is Within for a param.
func Param(name string, value, lower, upper float64, rule string) error {
	if value >= lower && value <= upper {
		return nil
	}
	return fmt.Errorf("param %s is %v, but %s", name, value, rule)
}
