package programfile

import (
	"fmt"
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/conic"
)

// builder puts a File together.
type builder struct {
	File
	p, a, g entries // p is the upper triangle
}

func (b *builder) note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(b.Notes, note) {
		b.Notes = append(b.Notes, note)
	}
}

// addVariables returns the first of count new free variables.
func (b *builder) addVariables(count int) int {
	p := &b.Program
	for range count {
		p.Q, p.Lower, p.Upper = append(p.Q, 0), append(p.Lower, math.Inf(-1)), append(p.Upper, math.Inf(1))
	}
	return len(p.Q) - count
}

// addRow returns a new, empty row of A.
func (b *builder) addRow(name string, lower, upper float64) int {
	p := &b.Program
	p.RowLower, p.RowUpper, b.rowNames = append(p.RowLower, lower), append(p.RowUpper, upper), append(b.rowNames, name)
	return len(p.RowLower) - 1
}

// addCone returns the first of the cone's new, empty rows of G.
func (b *builder) addCone(name string, cone conic.Cone) int {
	p := &b.Program
	p.Cones, b.coneNames, p.H = append(p.Cones, cone), append(b.coneNames, name), append(p.H, make([]float64, cone.Rows())...)
	return len(p.H) - cone.Rows()
}

func (b *builder) finish(l *lines) (*File, error) {
	p := &b.Program
	if len(p.Q) == 0 {
		l.failAt(0, "the file has no variables")
	}
	if l.err != nil {
		return nil, l.err
	}
	if b.Maximize {
		for j := range p.Q {
			p.Q[j] = 0 - p.Q[j]
		}
		for k := range b.p {
			b.p[k].value *= -1
		}
		p.Constant = 0 - p.Constant
	}
	n := len(p.Q)
	p.P, p.A, p.G = b.p.sparse(n, n), b.a.sparse(len(p.RowLower), n), b.g.sparse(len(p.H), n)
	slices.Sort(b.Integers)
	b.Integers = slices.Compact(b.Integers)
	return new(b.File), nil
}
