package activeset

import (
	"errors"
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
)

// These are shares of the magnitudes that went into a pivot.
const (
	flatPivot = 1e-9 // below it, an unknown's pivot may be all rounding

	dependentPivot = 1e-12 // below it, a row follows from others
)

// ridge is the share of its own curvature that each unknown gains, if some direction has none. A larger
// one slows the rounds, and a smaller one hides which rows depend on each other.
const ridge = 1e-5

// softest is the least share of the typical curvature by which an equality's stiffness is set.
const softest = 1e-4

// Factor factorises the system, unless nothing has changed.
func (s *System) Factor() error {
	if err := s.Plan(); err != nil || s.factored {
		return err
	}
	s.gatherRows()
	for k := range s.equalities {
		s.equalities[k].dependent = false
	}
	s.flat = false
	for again := true; again; {
		s.assemble()
		var convex bool
		if again, convex = s.decompose(); !convex {
			return errors.New("the objective is not convex: the matrix of a quadratic has a negative eigenvalue")
		}
	}
	if s.full {
		s.invert()
	}
	s.freedom = s.unknowns
	for _, e := range s.equalities {
		if !e.dependent {
			s.freedom--
		}
	}
	for _, j := range s.place {
		if s.compliance[j] = 1 / s.curvature[j]; s.full {
			s.compliance[j] = max(s.compliance[j], s.u[int(j)*(s.stride+1)])
		}
	}
	s.factored = true
	s.version++
	return nil
}

// assemble writes the upper triangle of the matrix.
func (s *System) assemble() {
	clear(s.u)
	s.addHessian(&s.factor)
	typical := s.typicalCurvature()
	for k := range s.equalities {
		e := &s.equalities[k]
		col, val := s.rows.Row(int(e.row))
		compliance := 0.0 // so that no entry of A' S A swamps the curvature that is there
		for p, j := range col {
			own := s.u[int(j)*(s.stride+1)]
			if own <= 0 {
				own = typical
			}
			compliance += val[p] * val[p] / max(own, softest*typical)
		}
		if e.stiffness = 0; compliance > 0 && !e.dependent && !s.flat { // a ridge serves instead
			e.stiffness = 1 / compliance
		}
	}
	for _, e := range s.equalities {
		col, val := s.rows.Row(int(e.row))
		for p := 0; p < len(col) && !e.dependent; p++ {
			s.add(col[p], e.place, val[p])
			for q := range p + 1 {
				s.add(col[p], col[q], e.stiffness*val[p]*val[q])
			}
		}
	}
	clear(s.curvature)
	for _, j := range s.place {
		if s.curvature[j] = s.u[int(j)*(s.stride+1)]; s.curvature[j] <= 0 {
			s.curvature[j] = typical
		}
		if s.flat {
			s.u[int(j)*(s.stride+1)] += ridge * s.curvature[j]
		}
	}
}

func (s *System) addHessian(f *factor) {
	place := s.place
	for _, b := range s.blocks {
		for i := 0; i < b.a.Rows && !b.constrains(); i++ {
			col, val := b.a.Row(i)
			whole := f.full && len(col) == s.unknowns
			switch {
			case b.role == Symmetric && whole:
				kernel.Axpy(f.row(i), b.scale, val[i:])
			case b.role == Symmetric:
				for p, j := range col {
					if int(j) >= i {
						f.add(place[i], place[j], b.scale*val[p])
					}
				}
			case whole:
				for j, v := range val {
					kernel.Axpy(f.row(j), b.scale*b.weights[i]*v, val[j:])
				}
			default:
				for p, j := range col {
					for q := range p + 1 {
						f.add(place[j], place[col[q]], b.scale*b.weights[i]*val[p]*val[q])
					}
				}
			}
		}
	}
}

// typicalCurvature returns about the geometric mean of the diagonal's positive entries, or 1 if there is none.
func (s *System) typicalCurvature() float64 {
	exponents, count := 0, 0
	for _, j := range s.place {
		if v := s.u[int(j)*(s.stride+1)]; v > 0 {
			_, exponent := math.Frexp(v)
			exponents, count = exponents+exponent, count+1
		}
	}
	return math.Ldexp(1, exponents/max(count, 1))
}

// decompose factorises what assemble wrote. It must be done again if it has found a flat direction, or dependent equalities.
func (s *System) decompose() (again, convex bool) {
	top := 0
	for j := range s.size {
		for int(s.end[top]) <= j {
			top++
		}
		pivot, mass := s.eliminate(j, top)
		switch scale := max(mass, s.curvature[j]); {
		case s.curvature[j] == 0 && !(-pivot > dependentPivot*mass): // a multiplier
			pivot = 0
		case s.curvature[j] == 0:
		case !s.flat && pivot < flatPivot*scale:
			s.flat = true
			return true, true
		case !(pivot > 0):
			return false, false
		}
		s.accept(j, pivot)
	}
	for k := range s.equalities {
		if e := &s.equalities[k]; s.pivots[e.place] == 0 && !e.dependent {
			e.dependent, again = true, true
		}
	}
	return again, true
}
