package spec

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/proxgen/proxgen/internal/formula"
	"github.com/proxgen/proxgen/internal/order"
)

// Size is the length of an axis: a constant plus whole multiples of named sizes,
// such as d - 1.
type Size struct {
	Const int
	Named map[string]int // never holds a zero
}

// Fixed returns the size n.
func Fixed(n int) Size { return Size{Const: n} }

// NamedSize returns the size that the data binds to name.
func NamedSize(name string) Size { return Size{Named: map[string]int{name: 1}} }

// Plus returns s + t.
func (s Size) Plus(t Size) Size {
	sum := Size{Const: s.Const + t.Const, Named: map[string]int{}}
	maps.Copy(sum.Named, s.Named)
	for name, times := range t.Named {
		if sum.Named[name] += times; sum.Named[name] == 0 {
			delete(sum.Named, name)
		}
	}
	return sum
}

// IsFixed reports whether s is known without the data.
func (s Size) IsFixed() bool { return len(s.Named) == 0 }

// Equal reports whether s and t are the same for all data.
func (s Size) Equal(t Size) bool { return s.Const == t.Const && maps.Equal(s.Named, t.Named) }

// Names returns the named sizes in s, sorted.
func (s Size) Names() []string { return order.Keys(s.Named) }

// Value returns s for the given sizes, and whether all that it names are among them.
func (s Size) Value(sizes map[string]int) (int, bool) {
	n := s.Const
	for name, times := range s.Named {
		size, ok := sizes[name]
		if !ok { // a formula names products and quotients of sizes by their text
			size, ok = formula.ParseSize(name).Value(sizes)
		}
		if !ok {
			return 0, false
		}
		n += times * size
	}
	return n, true
}

func (s Size) String() string {
	var parts []string
	for _, name := range s.Names() {
		if times := s.Named[name]; times != 1 {
			name = fmt.Sprintf("%d %s", times, name)
		}
		parts = append(parts, name)
	}
	if s.Const != 0 || len(parts) == 0 {
		parts = append(parts, fmt.Sprint(s.Const))
	}
	return strings.ReplaceAll(strings.Join(parts, " + "), "+ -", "- ")
}

// Shape lists the sizes of an array's axes.
type Shape []Size

// Equal reports whether s and t are the same for all data.
func (s Shape) Equal(t Shape) bool { return slices.EqualFunc(s, t, Size.Equal) }

func (s Shape) String() string {
	parts := make([]string, len(s))
	for i, size := range s {
		parts[i] = size.String()
	}
	return "[" + strings.Join(parts, ", ") + "]"
}
