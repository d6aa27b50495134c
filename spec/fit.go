package spec

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// pin is the value that an earlier Fit forces on a named size.
type pin struct{ value, line int }

// Require implements Checker.
func (r *reader) Require(pos Pos, fit Fit) {
	if why, ok := r.settle(pos, fit); !ok {
		relation := ""
		if fit.AtLeast {
			relation = "at least "
		}
		r.Errorf(pos, "%s has size %s, but must have size %s%s%s", fit.What, productString(fit.Left), relation, productString(fit.Right), why)
	}
}

// match reports whether two shapes can be the same, and notes what only the data can confirm.
func (r *reader) match(pos Pos, what string, have, want Shape) (why string, ok bool) {
	if len(have) != len(want) {
		return "", false
	}
	for axis := range have {
		fit := Fit{Left: have[axis : axis+1 : axis+1], Right: want[axis : axis+1 : axis+1], What: what}
		if len(have) > 1 {
			fit.What = fmt.Sprintf("axis %d of %s", axis, what)
		}
		if why, ok := r.settle(pos, fit); !ok {
			return why, false
		}
	}
	return "", true
}

// settle reports whether fit can hold, and notes it if that depends on the data.
// If it cannot, why may add to the message.
func (r *reader) settle(pos Pos, fit Fit) (why string, ok bool) {
	left, right := cancel(fit.Left, fit.Right)
	a, simpleLeft := collapse(left)
	b, simpleRight := collapse(right)
	if simpleLeft && simpleRight {
		switch gap := a.Plus(b.negated()); {
		case gap.IsFixed():
			return "", gap.Const == 0 || fit.AtLeast && gap.Const > 0
		case fit.AtLeast:
		case a.isWritten() && b.isWritten():
			return "; sizes that must be equal need the same name", false
		case len(gap.Named) == 1:
			if why, ok := r.pinSize(pos, gap); !ok {
				return why, false
			}
		}
	}
	if c := fit.condition(); !r.noted[c] {
		r.spec.Fits, r.noted[c] = append(r.spec.Fits, fit), true
	}
	return "", true
}

// pinSize solves gap = 0 for its one named size, and holds the result against earlier ones.
func (r *reader) pinSize(pos Pos, gap Size) (why string, ok bool) {
	name := gap.Names()[0]
	value := -gap.Const / gap.Named[name]
	if gap.Const%gap.Named[name] != 0 || value < 1 {
		return "", false
	}
	earlier, pinned := r.pinned[name]
	if !pinned {
		r.pinned[name] = pin{value, pos.Line}
	} else if earlier.value != value {
		return fmt.Sprintf("; line %d needs %s = %d", earlier.line, name, earlier.value), false
	}
	return "", true
}

// condition is what a Fit asks, in a form that is equal for all fits that ask the same.
type condition struct {
	left, right string
	atLeast     bool
}

func (f Fit) condition() condition {
	left, right := f.Left.String(), f.Right.String()
	if !f.AtLeast && right < left {
		left, right = right, left
	}
	return condition{left, right, f.AtLeast}
}

// cancel drops the factors that two products share.
func cancel(left, right Shape) (Shape, Shape) {
	var rest Shape
	right = slices.Clone(right)
	for _, size := range left {
		if i := slices.IndexFunc(right, size.Equal); i >= 0 {
			right = slices.Delete(right, i, i+1)
		} else {
			rest = append(rest, size)
		}
	}
	return rest, right
}

// collapse returns a product as one size, if it is one factor or a fixed number.
func collapse(factors Shape) (Size, bool) {
	factors = slices.DeleteFunc(slices.Clone(factors), Fixed(1).Equal)
	if len(factors) == 1 {
		return factors[0], true
	}
	product := 1.0
	for _, size := range factors {
		if !size.IsFixed() {
			return Size{}, false
		}
		product *= float64(size.Const)
	}
	// No array that passed checkExtent is as large as the cap, so comparisons with one stay true.
	return Fixed(int(min(product, 2*maxElements))), true
}

func (s Size) negated() Size {
	negative := Size{Const: -s.Const, Named: map[string]int{}}
	for name, times := range s.Named {
		negative.Named[name] = -times
	}
	return negative
}

// isWritten reports whether s is just a name of the user's. Invented names hold a space.
func (s Size) isWritten() bool {
	names := s.Names()
	return len(names) == 1 && s.Equal(NamedSize(names[0])) && !strings.Contains(names[0], " ")
}

func productString(factors Shape) string {
	parts := make([]string, len(factors))
	for i, size := range factors {
		if parts[i] = size.String(); len(factors) > 1 && strings.Contains(parts[i], " ") {
			parts[i] = "(" + parts[i] + ")"
		}
	}
	return strings.Join(parts, " x ")
}

// checkExtent reports whether an array of this shape is within the limits.
func (r *reader) checkExtent(pos Pos, what string, shape Shape) bool {
	elements := 1.0 // with every named size at 1, and no help from constants below 0
	for _, size := range shape {
		if size.IsFixed() && size.Const < 1 {
			r.Errorf(pos, "%s would have shape %s, which is empty", what, shape)
			return false
		}
		length := math.Abs(float64(size.Const))
		for _, times := range size.Named {
			length += math.Abs(float64(times))
		}
		elements *= length
	}
	switch {
	case len(shape) > maxAxes:
		r.Errorf(pos, "%s would have %d axes, and the limit is %d", what, len(shape), maxAxes)
	case elements > maxElements:
		r.Errorf(pos, "%s would have shape %s, and the limit is 2^40 elements", what, shape)
	default:
		return true
	}
	return false
}
