package main

import (
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/proxgen/proxgen/internal/cli/command"
)

func solveCommand(console *command.Console) *cobra.Command {
	o := &command.Solve{CheckpointEvery: 10 * time.Second}
	c := &cobra.Command{
		Use:   "solve SPEC --data NAMES=FILE... | solve PROGRAM",
		Short: "Solve a spec on your data, or an MPS, QPS, SDPA or CBF file",
		Long: `Solve generates the spec's solver, compiles it with Go (once; it is cached), and runs it.

It reads CSV, TSV, plain text, LIBSVM, Matrix Market, .npy, .npz, PNG, JPEG, edge lists and
groups, gzipped or not. A reader's flag concerns one file if its value starts with the name
of that file's data, as in --columns y=close.

A PROGRAM is an .mps, .qps, .dat-s or .cbf file, gzipped or not. It needs neither a spec nor Go.
--out FILE.npz writes its x and its multipliers, and --out dual.rows=FILE.csv one array.

Ctrl-C, or a limit, stops the solve and writes the best point so far, with exit status 3.`,
		Example: `  proxgen solve lasso.yaml --data A,b=houses.csv --target price --standardize --out fit.json
  proxgen solve logistic.yaml --data A,b=train.svm.gz --set l1=0.001 --json
  proxgen solve denoise.yaml --data y=photo.png --out clean.png --plot before_after.png
  proxgen solve large.yaml --data A=a.npy --data b=b.npy --checkpoint run.ckpt --out x.npy
  proxgen solve plan.mps --out x.csv --out dual.rows=prices.csv
  mpirun -n 4 proxgen solve logistic.yaml --mpi --data A,b=part-{rank}.svm --out fit.json`,
		Args: takesSpec(&o.Problem),
		RunE: func(c *cobra.Command, _ []string) error { return o.Run(c.Context(), console) },
	}
	addDataFlags(c, &o.Problem)
	addSolverFlags(c, &o.Problem, "stop after this `TIME`, as in 60s")
	addMethodFlag(c, &o.Problem)
	addOutputFlags(c, &o.Output, "write x to a .npy, .csv, .tsv or .png `FILE`, all results to .npz or .json, or one as NAME=FILE; may be repeated",
		"draw the fit and the convergence in a .png, .svg or .pdf `FILE`")
	c.Flags().StringVar(&o.Checkpoint, "checkpoint", "", "save the solver's state in this `FILE`, and resume from it if it exists")
	c.Flags().Var(duration(&o.CheckpointEvery), "checkpoint-every", "the `TIME` between checkpoints")
	c.Flags().BoolVar(&o.MPI, "mpi", false, "run as one rank under mpirun or srun; {rank} in a file's name stands for its number")
	takeStandardFiles(c, o, console)
	return c
}

func pathCommand(console *command.Console) *cobra.Command {
	o := &command.Path{Count: 100}
	c := &cobra.Command{
		Use:   "path SPEC --data NAMES=FILE...",
		Short: "Sweep a param, and choose it by cross-validation",
		Long: `Path solves at many values of one param, starting each solve from the one before. It begins
at the smallest value that makes x zero, if there is one, and falls on a log scale.

With --cv it chooses the largest value whose held-out error is within one standard error
of the least. A .json result holds that solution for predict, and the whole path.`,
		Example: `  proxgen path lasso.yaml --data A,b=houses.csv --target price --standardize --cv 10 --out fit.json --plot path.png
  proxgen path elastic_net.yaml --data A,b=train.svm --param l2 --from 10 --to 0.001 --count 20 --out path.csv`,
		Args: takesSpec(&o.Problem),
		RunE: func(c *cobra.Command, _ []string) error { return o.Run(c.Context(), console) },
	}
	f := c.Flags()
	f.StringVar(&o.Param, "param", "", "the `PARAM` to sweep (default: the only one, or the one that weighs a norm of x)")
	f.Var(positive(&o.From), "from", "the first `VALUE` (default: the smallest that makes x zero)")
	f.Var(positive(&o.To), "to", "the last `VALUE` (default: 1/1000 of the first, or 1/100 with more columns than rows)")
	f.Var(atLeast(1, &o.Count), "count", "the `NUMBER` of values")
	f.Float64SliceVar(&o.Values, "values", nil, "sweep these `VALUES`, as in 1,0.3,0.1")
	f.Lookup("values").DefValue = ""
	f.Var(atLeast(2, &o.Folds), "cv", "cross-validate on this `NUMBER` of folds")
	f.BoolVar(&o.Best, "best", false, "choose the value with the least held-out error")
	for _, flag := range []string{"from", "to", "count"} {
		c.MarkFlagsMutuallyExclusive("values", flag)
	}
	complete(c, "param", completeFromSpec(func(file string) []string { return command.ParamCompletions(file, "") }, 0))
	addDataFlags(c, &o.Problem)
	addSolverFlags(c, &o.Problem, "stop the whole path after this `TIME`, as in 60s")
	addMethodFlag(c, &o.Problem)
	addOutputFlags(c, &o.Output, "write the path to a .npy, .npz, .csv, .tsv or .json `FILE`; may be repeated",
		"draw the path and the held-out error in a .png, .svg or .pdf `FILE`")
	return c
}

func predictCommand(console *command.Console) *cobra.Command {
	o, at := new(command.Predict), 0.0
	c := &cobra.Command{
		Use:   "predict RESULT.json --data FILE",
		Short: "Apply a saved result to new rows",
		Long: `Predict applies the linear model that solve or path saved with --out FILE.json, and prints CSV.
Columns are matched by name, in any order; others are passed over. If the rows come with
their labels, the error against these goes to standard error.`,
		Example: `  proxgen predict fit.json --data new_houses.csv
  proxgen predict path.json --data test.svm --at 0.01 --out predictions.csv`,
		ValidArgsFunction: completeFiles("json"),
		Args: func(c *cobra.Command, args []string) error {
			if o.Data == "" && len(args) == 2 {
				o.Data, args = args[1], args[:1]
			}
			if o.Data == "" && len(args) == 1 {
				return errors.New("predict needs the rows: --data FILE")
			}
			return takes("one saved result", 1)(c, args)
		},
		RunE: func(c *cobra.Command, args []string) error {
			if o.Result = args[0]; c.Flags().Changed("at") {
				o.At = &at
			}
			return o.Run(console)
		},
	}
	c.Flags().StringVar(&o.Data, "data", "", "the `FILE` with the rows, or - for standard input")
	c.Flags().Float64Var(&at, "at", 0, "use the path's solution nearest to this `VALUE` of its param")
	c.Flags().StringVarP(&o.Out, "out", "o", "", "write to a .csv, .tsv or .npy `FILE`")
	o.Reader = addReaderFlags(c)
	return c
}

func tuneCommand(console *command.Console) *cobra.Command {
	o := new(command.Tune)
	c := &cobra.Command{
		Use:   "tune SPEC --data NAMES=FILE...",
		Short: "Race the methods on your data",
		Long: `Tune runs every method that can solve the spec, one after another, and ranks them by the time
to converge. A method is stopped once it has taken three times as long as the best so far.`,
		Example: `  proxgen tune lasso.yaml --data A,b=train.svm
  proxgen tune lasso.yaml --data A,b=train.svm --max-time 10s --write`,
		Args: takesSpec(&o.Problem),
		RunE: func(c *cobra.Command, _ []string) error { return o.Run(c.Context(), console) },
	}
	c.Flags().BoolVar(&o.Write, "write", false, "put the winner's method block into the spec, keeping its comments")
	c.Flags().BoolVar(&o.JSON, "json", false, "print one JSON object, and nothing else")
	addDataFlags(c, &o.Problem)
	addSolverFlags(c, &o.Problem, "stop each method after this `TIME` (default: the spec's, else 30s)")
	return c
}
