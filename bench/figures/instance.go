package main

import (
	"context"

	"github.com/proxgen/proxgen/bench/specs"
	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/internal/cli/build"
	"github.com/proxgen/proxgen/internal/cli/dataset"
	"github.com/proxgen/proxgen/internal/cli/host"
	"github.com/proxgen/proxgen/internal/cli/launch"
	"github.com/proxgen/proxgen/runtime/solver"
)

// instance is a problem with its data and params.
type instance struct {
	*options
	problem string
	data    *dataset.Set
	params  []float64
}

func (o *options) load(problem, file string) (*instance, error) {
	s, err := gen.Parse(problem+".yaml", []byte(specs.Text(problem)))
	if err != nil {
		return nil, err
	}
	in := &instance{options: o, problem: problem}
	for _, p := range s.Params {
		value, given := o.set[p.Name]
		if !given {
			value = p.Default
		}
		in.params = append(in.params, value)
	}
	in.data, err = o.readData(s, file)
	return in, err
}

// solve runs a method on one thread, so that its passes do not depend on the number of cores.
// If done is not nil, the run ends soon after a check for which it holds.
func (in *instance) solve(ctx context.Context, block string, limits host.Limits, done func(solver.Report) bool) (*host.Outcome, error) {
	s, err := gen.Parse(in.problem+".yaml", []byte(specs.Text(in.problem)+"method: "+block+"\n"))
	if err != nil {
		return nil, err
	}
	cache, err := build.OpenCache()
	if err != nil {
		return nil, err
	}
	program, err := cache.Program(ctx, build.Target{Spec: s, Sizes: in.data.Sizes, Nonzeros: in.data.Nonzeros}, func(string) {})
	if err != nil {
		return nil, err
	}
	process, err := launch.Start(ctx, program.Path, s.Precision, in.data.Inputs(), in.log)
	if err != nil {
		return nil, err
	}
	limits.Threads = 1
	running, stop := context.WithCancel(ctx)
	defer stop()
	request := &host.Request{Params: in.params, Limits: limits, History: true, Watch: done != nil}
	outcome, err := process.Run(running, request, launch.Observer{Progress: func(p *host.Progress) {
		if done(p.Report) {
			stop()
		}
	}})
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return outcome, err
}
