package formula

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/proxgen/proxgen/internal/formula/syntax"
	"github.com/proxgen/proxgen/internal/order"
)

// Size is a whole number that may depend on the data: a polynomial in named sizes and in
// rounded quotients. Its monomials are sorted, so equal sizes print alike.
type Size []Monomial

// Monomial is a multiple of a product.
type Monomial struct {
	Times   int
	Factors []Factor
}

// Factor is a named size or, if Over is set, Of // Over.
type Factor struct {
	Name     string
	Of, Over Size
}

// maxSize is where arithmetic on sizes saturates; no array may be as long.
const maxSize = 1 << 50

func saturated(v float64) int { return int(max(-maxSize, min(v, maxSize))) }

// Fixed returns the size n.
func Fixed(n int) Size { return Size{}.Plus(Size{{Times: n}}) }

// Named returns the size that data binds to name.
func Named(name string) Size { return Size{{1, []Factor{{Name: name}}}} }

func (f Factor) String() string {
	switch {
	case f.Over != nil:
		return "(" + f.Of.operand() + " // " + f.Over.operand() + ")"
	case strings.Contains(f.Name, " "): // one that the compiler named
		return "'" + f.Name + "'"
	}
	return f.Name
}

// Name returns the product in m as a name, which ParseSize reads. It is empty for a constant.
func (m Monomial) Name() string {
	if len(m.Factors) == 1 && m.Factors[0].Over == nil {
		return m.Factors[0].Name
	}
	return m.product()
}

func (m Monomial) product() string {
	words := make([]string, len(m.Factors))
	for i, f := range m.Factors {
		words[i] = f.String()
	}
	return strings.Join(words, " * ")
}

// Plus returns s + t.
func (s Size) Plus(t Size) Size {
	sum := slices.Clone(s)
	for _, m := range t {
		if i := slices.IndexFunc(sum, func(n Monomial) bool { return n.Name() == m.Name() }); i >= 0 {
			sum[i].Times = saturated(float64(sum[i].Times + m.Times))
		} else {
			sum = append(sum, m)
		}
	}
	sum = slices.DeleteFunc(sum, func(m Monomial) bool { return m.Times == 0 })
	order.By(sum, func(m, n Monomial) int { return cmp.Or(len(n.Factors)-len(m.Factors), cmp.Compare(m.Name(), n.Name())) })
	return sum
}

// Minus returns s - t.
func (s Size) Minus(t Size) Size { return s.Plus(t.Times(Fixed(-1))) }

// Times returns s * t.
func (s Size) Times(t Size) Size {
	var product Size
	for _, m := range s {
		for _, n := range t {
			factors := slices.Concat(m.Factors, n.Factors)
			order.By(factors, func(f, g Factor) int { return cmp.Compare(f.String(), g.String()) })
			product = append(product, Monomial{saturated(float64(m.Times) * float64(n.Times)), factors})
		}
	}
	return Size{}.Plus(product)
}

// Over returns s // t, for s >= 0 and t > 0.
func (s Size) Over(t Size) Size {
	a, fixedA := s.Fixed()
	if b, fixedB := t.Fixed(); fixedA && fixedB {
		return Fixed((a - (a%b+b)%b) / b)
	}
	if quotient, exact := s.dividedBy(t); exact {
		return quotient
	}
	return Size{{1, []Factor{{Of: s, Over: t}}}}
}

// dividedBy does long division by the leading monomial of t, and reports whether nothing is left.
func (s Size) dividedBy(t Size) (quotient Size, exact bool) {
	for range len(s) {
		if len(s) == 0 || s[0].Times%t[0].Times != 0 {
			break
		}
		part := Monomial{s[0].Times / t[0].Times, slices.Clone(s[0].Factors)}
		for _, f := range t[0].Factors {
			i := slices.IndexFunc(part.Factors, func(g Factor) bool { return f.String() == g.String() })
			if i < 0 {
				return nil, false
			}
			part.Factors = slices.Delete(part.Factors, i, i+1)
		}
		quotient, s = quotient.Plus(Size{part}), s.Minus(t.Times(Size{part}))
	}
	return quotient, len(s) == 0
}

// Fixed returns s, and whether it is known without the data.
func (s Size) Fixed() (int, bool) {
	if len(s) == 0 {
		return 0, true
	}
	return s[0].Times, len(s[0].Factors) == 0
}

// Is reports whether s is n for all data.
func (s Size) Is(n int) bool {
	value, fixed := s.Fixed()
	return fixed && value == n
}

// Equal reports whether s and t are the same for all data.
func (s Size) Equal(t Size) bool {
	return slices.EqualFunc(s, t, func(m, n Monomial) bool { return m.Times == n.Times && m.Name() == n.Name() })
}

// AtLeast reports whether s >= t for all data, given that named sizes are at least 1.
func (s Size) AtLeast(t Size) bool {
	least := 0
	for _, m := range s.Minus(t) {
		if len(m.Factors) > 0 && m.Times < 0 {
			return false
		}
		if !slices.ContainsFunc(m.Factors, func(f Factor) bool { return f.Over != nil && !f.Of.AtLeast(f.Over) }) {
			least += m.Times
		}
	}
	return least >= 0
}

// Value returns s for the given sizes, and whether all that it names are among them.
func (s Size) Value(sizes map[string]int) (sum int, known bool) {
	for _, m := range s {
		product := m.Times
		for _, f := range m.Factors {
			value, ok := sizes[f.Name]
			if f.Over != nil {
				a, okA := f.Of.Value(sizes)
				b, okB := f.Over.Value(sizes)
				value, ok = a/max(b, 1), okA && okB
			}
			if !ok {
				return 0, false
			}
			product *= value
		}
		sum += product
	}
	return sum, true
}

func (s Size) String() string {
	if len(s) == 0 {
		return "0"
	}
	words := make([]string, len(s))
	for i, m := range s {
		switch product := m.product(); {
		case product == "":
			words[i] = fmt.Sprint(m.Times)
		case m.Times == 1:
			words[i] = product
		case m.Times == -1:
			words[i] = "-" + product
		default:
			words[i] = fmt.Sprintf("%d * %s", m.Times, product)
		}
	}
	return strings.ReplaceAll(strings.Join(words, " + "), "+ -", "- ")
}

func (s Size) operand() string {
	if _, fixed := s.Fixed(); fixed || len(s) == 1 && s[0].Times == 1 && len(s[0].Factors) == 1 {
		return s.String()
	}
	return "(" + s.String() + ")"
}

// Linear returns s as a constant plus multiples of its products, by their names.
func (s Size) Linear() (constant int, named map[string]int) {
	named = map[string]int{}
	for _, m := range s {
		named[m.Name()] = m.Times
	}
	constant = named[""]
	delete(named, "")
	return constant, named
}

// LinearSize is the inverse of Linear.
func LinearSize(constant int, named map[string]int) Size {
	s := Fixed(constant)
	for name, times := range named {
		s = s.Plus(ParseSize(name).Times(Fixed(times)))
	}
	return s
}

// ParseSize is the inverse of Monomial.Name.
func ParseSize(name string) Size {
	if e, err := syntax.Parse(name); err == nil && e.Kind == syntax.Binary && strings.Contains(name, " ") {
		return printedSize(e)
	}
	return Named(name)
}

func printedSize(e *syntax.Expr) Size {
	switch e.Kind {
	case syntax.Number:
		return Fixed(saturated(e.Value))
	case syntax.Negation:
		return Size{}.Minus(printedSize(e.Args[0]))
	case syntax.Binary:
		a, b := printedSize(e.Args[0]), printedSize(e.Args[1])
		switch {
		case e.Text == "+":
			return a.Plus(b)
		case e.Text == "-":
			return a.Minus(b)
		case e.Text == "//" && !b.Is(0):
			return a.Over(b)
		}
		return a.Times(b)
	}
	return Named(e.Text)
}
