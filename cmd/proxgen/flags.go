package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/proxgen/proxgen/internal/cli/command"
	"github.com/proxgen/proxgen/internal/cli/dataset"
)

// takes checks the number of arguments, and says which are meant. A most of 0 is no limit.
func takes(what string, most int) cobra.PositionalArgs {
	return func(c *cobra.Command, args []string) error {
		switch {
		case len(args) == 0:
			return fmt.Errorf("%s needs %s", c.Name(), what)
		case most > 0 && len(args) > most:
			return fmt.Errorf("%s takes %s, but was also given %s", c.Name(), what, strings.Join(args[most:], " "))
		}
		return nil
	}
}

func completeFiles(extensions ...string) cobra.CompletionFunc {
	return cobra.FixedCompletions(extensions, cobra.ShellCompDirectiveFilterFileExt)
}

func completeSpecs() cobra.CompletionFunc { return completeFiles("yaml", "yml") }

// completeFromSpec offers names out of the spec on the command line.
func completeFromSpec(names func(specFile string) []string, directive cobra.ShellCompDirective) cobra.CompletionFunc {
	return func(_ *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
		if len(args) == 0 || strings.Contains(typed, "=") {
			return nil, cobra.ShellCompDirectiveDefault
		}
		return names(args[0]), directive | cobra.ShellCompDirectiveNoFileComp
	}
}

func complete(c *cobra.Command, flag string, f cobra.CompletionFunc) {
	cobra.CheckErr(c.RegisterFlagCompletionFunc(flag, f))
}

func addReaderFlags(c *cobra.Command) dataset.Settings {
	settings := dataset.Settings{}
	for _, flag := range dataset.Flags() {
		c.Flags().Var(setting{flag.Name, settings}, flag.Name, flag.Help)
		complete(c, flag.Name, cobra.FixedCompletions(flag.Choices, cobra.ShellCompDirectiveNoFileComp))
	}
	return settings
}

func addDataFlags(c *cobra.Command, p *command.Problem) {
	c.ValidArgsFunction = completeSpecs()
	c.Flags().StringArrayVar(&p.Data, "data", nil, "fill the spec's data, as `NAMES=FILE`; A,b=FILE takes rows and labels, and - is standard input")
	complete(c, "data", completeFromSpec(command.DataCompletions, cobra.ShellCompDirectiveNoSpace))
	p.Reader = addReaderFlags(c)
}

func addMethodFlag(c *cobra.Command, p *command.Problem) {
	c.Flags().StringVar(&p.Method, "method", "", "a `METHOD` in place of the spec's: an algorithm, or a block such as '{algorithm: dys, estimator: saga}'")
	complete(c, "method", completeFromSpec(command.MethodCompletions, 0))
}

func addSetFlag(c *cobra.Command, p *command.Problem) {
	c.Flags().StringArrayVar(&p.Set, "set", nil, "give a param, or a size that no data binds, another value, as `NAME=VALUE`")
	complete(c, "set", completeFromSpec(func(file string) []string { return command.ParamCompletions(file, "=") }, cobra.ShellCompDirectiveNoSpace))
}

func addSolverFlags(c *cobra.Command, p *command.Problem, timeHelp string) {
	f := c.Flags()
	addSetFlag(c, p)
	f.BoolVar(&p.Standardize, "standardize", false, "fit on scaled columns, and report coefficients in the original units")
	f.Var(positive(&p.Limits.Tolerance), "tolerance", "the relative `ERROR` to reach (default: the spec's, else 1e-6)")
	f.Var(duration(&p.Limits.MaxTime), "max-time", timeHelp)
	f.Var(positive(&p.Limits.MaxPasses), "max-passes", "stop a solve after the work of this `NUMBER` of full gradients")
	f.Uint64Var(&p.Limits.Seed, "seed", 0, "the `SEED` of all random draws")
	f.Var(atLeast(0, &p.Limits.Threads), "threads", "use at most this `NUMBER` of threads (default: all cores)")
	f.StringArrayVar(&p.GoFiles, "go", nil, "a Go `FILE` with the spec's custom functions (default: the files beside the spec)")
	complete(c, "go", completeFiles("go"))
}

// takesSpec sets p.Spec. Go files may follow, as a shell gives them for --go *.go.
func takesSpec(p *command.Problem) cobra.PositionalArgs {
	return func(c *cobra.Command, args []string) error {
		var specs []string
		for _, arg := range args {
			if strings.HasSuffix(arg, ".go") && p.GoFiles != nil {
				p.GoFiles = append(p.GoFiles, arg)
			} else {
				specs, p.Spec = append(specs, arg), arg
			}
		}
		return takes("one spec", 1)(c, specs)
	}
}

func addOutputFlags(c *cobra.Command, o *command.Output, outHelp, plotHelp string) {
	c.Flags().StringArrayVarP(&o.Files, "out", "o", nil, outHelp)
	c.Flags().StringVar(&o.Plot, "plot", "", plotHelp)
	c.Flags().BoolVar(&o.JSON, "json", false, "print one JSON object, and nothing else")
}
