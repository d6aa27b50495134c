package conic

import (
	"errors"
	"fmt"
	"math"
	"math/bits"

	"github.com/proxgen/proxgen/runtime/input"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// check reports the first thing that is malformed in p.
func (p *Program) check() error {
	n := len(p.Q)
	if n == 0 {
		return errors.New("conic: Q is empty, but needs a cost for each variable, even if that is 0")
	}
	rows, err := p.coneRows()
	for _, check := range [...]error{
		err,
		checkMatrix("P", &p.P, n), checkMatrix("A", &p.A, n), checkMatrix("G", &p.G, n),
		checkVector("Q", p.Q, n, "variables", false),
		checkVector("Lower", p.Lower, n, "variables", true), checkVector("Upper", p.Upper, n, "variables", true),
		checkVector("RowLower", p.RowLower, p.A.Rows, "rows of A", true), checkVector("RowUpper", p.RowUpper, p.A.Rows, "rows of A", true),
		checkVector("H", p.H, p.G.Rows, "rows of G", false),
	} {
		if check != nil {
			return fmt.Errorf("conic: %w", check)
		}
	}
	switch {
	case math.IsNaN(p.Constant) || math.IsInf(p.Constant, 0):
		return fmt.Errorf("conic: Constant is %v", p.Constant)
	case rows != p.G.Rows:
		return fmt.Errorf("conic: the cones take %d rows, but G has %d", rows, p.G.Rows)
	case p.P.Rows != 0 && p.P.Rows != n:
		return fmt.Errorf("conic: P has %d rows, but there are %d variables", p.P.Rows, n)
	}
	if err := checkCurvature(&p.P); err != nil {
		return fmt.Errorf("conic: %w", err)
	}
	return nil
}

func (p *Program) coneRows() (rows int, err error) {
	const largestOrder = 1 << 15
	for k, c := range p.Cones {
		switch three := c.Kind == Exponential || c.Kind == Power; {
		case c.Kind < Zero || c.Kind > Semidefinite:
			return 0, fmt.Errorf("cone %d has the unknown kind %d", k, c.Kind)
		case c.Size < 0 || c.Size > math.MaxInt32 || c.Kind == Semidefinite && c.Size > largestOrder:
			return 0, fmt.Errorf("cone %d has the size %d", k, c.Size)
		case three && c.Size != 0 && c.Size != 3:
			return 0, fmt.Errorf("cone %d has the size %d, but an exponential or power cone has 3 rows", k, c.Size)
		case c.Kind == Power && !(c.Exponent > 0 && c.Exponent < 1):
			return 0, fmt.Errorf("cone %d has the exponent %v, which must lie strictly between 0 and 1", k, c.Exponent)
		}
		rows += c.Rows()
	}
	return rows, nil
}

func checkMatrix(name string, a *matrix.Sparse[float64], n int) error {
	switch {
	case a.Rows == 0 && len(a.Val) == 0 && len(a.Col) == 0 && len(a.RowStart) <= 1 && (len(a.RowStart) == 0 || a.RowStart[0] == 0):
		return nil
	case a.Cols != n:
		return fmt.Errorf("%s has %d columns, but there are %d variables", name, a.Cols, n)
	}
	_, err := input.Sparse(name, a, input.Fixed(a.Rows), input.Fixed(n))
	return err
}

// checkVector allows nil, and infinite entries in bounds.
func checkVector(name string, v []float64, n int, of string, bound bool) error {
	if v != nil && len(v) != n {
		return fmt.Errorf("%s has %d entries, but there are %d %s", name, len(v), n, of)
	}
	for k, t := range v {
		if math.IsNaN(t) || !bound && math.IsInf(t, 0) {
			return fmt.Errorf("%s[%d] is %v", name, k, t)
		}
	}
	return nil
}

// checkCurvature checks what shows without a factorisation: that the diagonal is
// not negative, and that a P given whole is symmetric.
func checkCurvature(p *matrix.Sparse[float64]) error {
	// A checksum to which mirrored entries add opposite terms finds exact symmetry in one pass.
	var sum uint64
	for i := range p.Rows {
		col, val := p.Row(i)
		for k, v := range val {
			j := int(col[k])
			term := (uint64(min(i, j))<<32 | uint64(max(i, j))) * 0x9e3779b97f4a7c15
			high, low := bits.Mul64(term^math.Float64bits(v), 0xd6e8feb86659fd93)
			switch {
			case j > i:
				sum += high ^ low
			case j < i:
				sum -= high ^ low
			case v < 0:
				return fmt.Errorf("the matrix P must be positive semidefinite, but has %v on its diagonal, in row %d", v, i)
			}
		}
	}
	if sum == 0 || upperOnly(p) {
		return nil
	}
	return input.SparseSymmetric("P", p)
}

func (o *Options) check() error {
	switch {
	case !(o.Tolerance >= 0 && o.Tolerance < 1):
		return fmt.Errorf("conic: option Tolerance is %g, but must be at least 0 and below 1", o.Tolerance)
	case o.MaxIterations < 0:
		return fmt.Errorf("conic: option MaxIterations is %d, but must be at least 0", o.MaxIterations)
	case o.MaxTime < 0:
		return fmt.Errorf("conic: option MaxTime is %v, but must be at least 0", o.MaxTime)
	case o.Threads < 0:
		return fmt.Errorf("conic: option Threads is %d, but must be at least 0", o.Threads)
	}
	return nil
}
