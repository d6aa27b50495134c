package main

import (
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/proxgen/proxgen/internal/cli/command"
	"github.com/proxgen/proxgen/internal/cli/usage"
	"github.com/proxgen/proxgen/internal/programfile"
)

// takeStandardFiles lets solve take an MPS, QPS, SDPA or CBF file in place of a spec.
func takeStandardFiles(c *cobra.Command, solve *command.Solve, console *command.Console) {
	o, solveSpec := &command.SolveProgram{Solve: solve}, c.RunE
	c.Flags().BoolVar(&o.Relax, "relax", false, "let the integer variables of an MPS, QPS, SDPA or CBF file take any value")
	c.ValidArgsFunction = completeFiles("yaml", "yml", "mps", "qps", "dat-s", "cbf", "gz")
	c.RunE = func(c *cobra.Command, args []string) (err error) {
		if !programfile.Is(o.Spec) {
			if o.Relax {
				return usage.Errorf("--relax concerns MPS, QPS, SDPA and CBF files, and %s is none", o.Spec)
			}
			return solveSpec(c, args)
		}
		c.Flags().Visit(func(f *pflag.Flag) {
			general := []string{"relax", "tolerance", "max-time", "max-passes", "seed", "threads", "out", "plot", "json"}
			if !slices.Contains(general, f.Name) && (f.Name != "method" || o.Method != "auto" && o.Method != "conic") {
				err = usage.Errorf("--%s concerns specs, and %s holds a whole program", f.Name, o.Spec)
			}
		})
		if err != nil {
			return err
		}
		return o.Run(c.Context(), console)
	}
}
