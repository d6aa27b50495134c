package conic

import (
	"github.com/proxgen/proxgen/runtime/conic/internal/dualsimplex"
	"github.com/proxgen/proxgen/runtime/conic/internal/ipm"
	"github.com/proxgen/proxgen/runtime/conic/internal/model"
	"github.com/proxgen/proxgen/runtime/conic/internal/proof"
	"github.com/proxgen/proxgen/runtime/solver"
)

// What a solve by the interior-point method costs, in the units of the simplex method's work.
// The first two are for a factor that fills little, and the others for one that has been counted.
const (
	workPerEntry, workPerRow   = 600, 3000
	workPerEffort, workPerLine = 20, 700
	denseGain                  = 4 // as vector code takes over
)

// pivot tries the dual simplex method on a linear program, for as long as that promises to be
// the faster. It calls analyze only if the answer depends on the fill of the other's factor.
func (s *session) pivot(p *model.Program, original proof.Original, analyze func() (*ipm.Analysis, error)) answer {
	c := s.control(original)
	if c.MaxIterations /= 2; c.MaxIterations == 0 || !dualsimplex.Suits(p) || solver.Reserve(dualsimplex.Bytes(p)) != nil {
		return answer{}
	}
	entries, rows := float64(len(p.A.Val)), float64(p.A.Rows)
	density := entries / (rows * float64(len(p.Q)))
	withoutFill := workPerEntry*entries/(1+denseGain*density*density) + workPerRow*rows
	method := dualsimplex.New(p)
	r := method.Solve(c, func(forecast float64) bool {
		if s.stopped() {
			return false
		}
		if forecast < withoutFill {
			return true
		}
		plan, err := analyze()
		return err == nil && forecast < workPerEffort*plan.Effort()+workPerLine*float64(len(p.Q)+p.A.Rows)
	})
	s.stamp(&r)
	s.iterations = r.Iterations
	return answer{Report: r, point: method.Point}
}
