package pass

import "github.com/proxgen/proxgen/gen/ir"

// scheduled is a statement, with what decides whether it may pass another.
type scheduled struct {
	stmt    ir.Stmt
	effects ir.Effects
	// Most pairs of statements share no variable, which these sets of numbers show at once.
	touched, written varSet
}

// varSet holds variables by their numbers, modulo its size.
type varSet [8]uint64

func (a *varSet) meets(b *varSet) bool {
	var common uint64
	for k := range a {
		common |= a[k] & b[k]
	}
	return common != 0
}

// schedule numbers the variables of s that are new.
func schedule(s ir.Stmt, numbers map[*ir.Var]int) *scheduled {
	result := &scheduled{stmt: s, effects: ir.EffectsOf(s)}
	for _, a := range result.effects.Accesses {
		n, known := numbers[a.Var]
		if !known {
			n = len(numbers) % (64 * len(result.touched))
			numbers[a.Var] = n
		}
		if result.touched[n/64] |= 1 << (n % 64); a.Write {
			result.written[n/64] |= 1 << (n % 64)
		}
	}
	return result
}

func (s *scheduled) mayClash(t *scheduled) bool {
	return s.written.meets(&t.touched) || t.written.meets(&s.touched)
}

func (s *scheduled) conflicts(t *scheduled) bool {
	return s.effects.Jumps || t.effects.Jumps || s.mayClash(t) && s.effects.Conflicts(t.effects)
}

// absorb appends the sweep t to the sweep s.
func (s *scheduled) absorb(t *scheduled) {
	sweep := s.stmt.(*ir.Sweep)
	sweep.Body = append(sweep.Body, t.stmt.(*ir.Sweep).Body...)
	s.effects.Accesses = append(s.effects.Accesses, t.effects.Accesses...)
	for k := range s.touched {
		s.touched[k], s.written[k] = s.touched[k]|t.touched[k], s.written[k]|t.written[k]
	}
}
