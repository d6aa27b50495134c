package kkt

import "github.com/proxgen/proxgen/runtime/internal/kernel"

// refine improves a solution of the system with kept rows, [C K'; K -1/W], whose
// pivots may be far smaller than the entries beside them.
func (s *System) refine() {
	const rounds = 5
	enough := 1e-20 * s.squaredNorm(s.rhs)
	s.setResidual()
	size := s.squaredNorm(s.residual)
	for round := 0; round < rounds && size > enough; round++ {
		copy(s.previous, s.solution)
		s.scheme.solve(s.residual)
		kernel.Axpy(s.solution, 1, s.residual)
		s.work += s.cost.solve / 2
		s.setResidual()
		last := size
		if size = s.squaredNorm(s.residual); !(size < last) {
			copy(s.solution, s.previous)
		}
		if !(size < last/4) {
			return
		}
	}
}

func (s *System) setResidual() {
	r, x := s.residual, s.solution
	for j, m := range s.metric {
		r[j] = s.ridge * m * x[j]
	}
	for i := range s.blocks {
		b := &s.blocks[i]
		if b.place == 0 {
			s.addProduct(r, i, x)
			continue
		}
		rows, slopes := r[b.place:][:b.rows], x[b.place:][:b.rows]
		b.addMulTrans(r, 1, slopes)
		b.mul(rows, x)
		for k, y := range slopes {
			rows[k] -= y * b.softness(k)
		}
	}
	kernel.Scale(r, -1, r)
	kernel.Axpy(r, 1, s.rhs)
}

// squaredNorm measures a right-hand side in the units of the objective.
func (s *System) squaredNorm(r []float64) (sum float64) {
	for j, m := range s.metric {
		sum += r[j] * r[j] / m
	}
	for i := range s.blocks {
		if b := &s.blocks[i]; b.place > 0 {
			for k, v := range r[b.place:][:b.rows] {
				sum += v * v * min(b.natural[k], b.factor*b.weights[k])
			}
		}
	}
	return sum
}
