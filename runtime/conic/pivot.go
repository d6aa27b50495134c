package conic

import (
	"github.com/proxgen/proxgen/runtime/conic/internal/dualsimplex"
	"github.com/proxgen/proxgen/runtime/conic/internal/ipm"
	"github.com/proxgen/proxgen/runtime/conic/internal/model"
	"github.com/proxgen/proxgen/runtime/conic/internal/proof"
)

var Tune = [6]int{1, 700, 2000, 15, 400}

// pivot tries the dual simplex method, for as long as that promises to be faster than the interior-point method.
func (s *session) pivot(p *model.Program, original proof.Original, analyze func() (*ipm.Analysis, error)) answer {
	if !dualsimplex.Suits(p) || Tune[0] == 0 {
		return answer{}
	}
	method := dualsimplex.New(p)
	r := method.Solve(proof.Control{Tolerance: s.options.Tolerance, MaxIterations: s.options.MaxIterations / 2, Original: original}, func(forecast float64) bool {
		if forecast < float64(Tune[1]*len(p.A.Val)+Tune[2]*p.A.Rows) {
			return !s.stopped()
		}
		plan, err := analyze()
		return err == nil && forecast < float64(Tune[4]*(len(p.Q)+p.A.Rows))+float64(Tune[3])*plan.Effort() && !s.stopped()
	})
	s.stamp(&r)
	return answer{Report: r, point: method.Point}
}
