// Proxgen compiles a convex problem, written in YAML, into a Go solver, and runs
// it on data. See proxgen --help, and docs/cli.md.
package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/proxgen/proxgen/internal/cli/command"
	"github.com/proxgen/proxgen/internal/cli/usage"
	"github.com/proxgen/proxgen/runtime/solver"
	"github.com/proxgen/proxgen/spec"
)

func main() {
	solver.SetTenancy(solver.Owner)
	console := &command.Console{Out: os.Stdout, Err: os.Stderr, Terminal: isTerminal(os.Stderr)}
	root := rootCommand(console)
	started := false // what fails before a command starts is a misuse
	for _, c := range root.Commands() {
		run := c.RunE
		c.RunE = func(c *cobra.Command, args []string) error {
			started = true
			return run(c, args)
		}
	}
	ran, err := root.ExecuteC()
	if err != nil && !started {
		err = usage.Errorf("%w\nRun '%s --help' for usage.", err, ran.CommandPath())
	}
	switch {
	case errors.As(err, new(spec.Errors)), errors.As(err, new(*spec.Error)):
		fmt.Fprintln(os.Stderr, err) // editors look for the file and line at the start
	case err != nil:
		fmt.Fprintln(os.Stderr, "proxgen:", err)
	}
	os.Exit(command.ExitStatus(err))
}

// isTerminal reports whether f is a device on which a line can be rewritten.
func isTerminal(f *os.File) bool {
	info, err := f.Stat()
	if err != nil || info.Mode()&os.ModeCharDevice == 0 || os.Getenv("TERM") == "dumb" {
		return false
	}
	null, err := os.Stat(os.DevNull)
	return err != nil || !os.SameFile(info, null)
}

// nameOtherCommands tells the user of a flag that only other commands take which those are.
func nameOtherCommands(c *cobra.Command, err error) error {
	var takers []string
	for _, other := range c.Root().Commands() {
		if name, unknown := strings.CutPrefix(err.Error(), "unknown flag: --"); unknown && other.Flags().Lookup(name) != nil {
			takers = append(takers, other.Name())
		}
	}
	if len(takers) == 0 {
		return err
	}
	return fmt.Errorf("%w; it belongs to %s", err, strings.Join(takers, ", "))
}

func rootCommand(console *command.Console) *cobra.Command {
	root := &cobra.Command{
		Use:   "proxgen",
		Short: "Compile a convex problem into a fast Go solver",
		Long: `proxgen compiles a convex problem, written in YAML, into a Go solver made for it,
and runs that solver on your data.

Exit status: 0 success, 1 error, 2 usage, 3 stopped without converging.`,
		Example: `  proxgen init lasso
  proxgen solve lasso.yaml --data A,b=houses.csv --target price --out fit.json
  proxgen predict fit.json --data new_houses.csv`,
		Version:       command.Version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetFlagErrorFunc(nameOtherCommands)
	root.SetVersionTemplate("proxgen {{.Version}}\n")
	for _, group := range []struct {
		title    string
		commands []*cobra.Command
	}{
		{"Solving:", []*cobra.Command{solveCommand(console), pathCommand(console), predictCommand(console), tuneCommand(console)}},
		{"Specs and code:", []*cobra.Command{initCommand(console), checkCommand(console), explainCommand(console), generateCommand(console), schemaCommand(console)}},
	} {
		root.AddGroup(&cobra.Group{ID: group.title, Title: group.title})
		for _, c := range group.commands {
			c.GroupID, c.Flags().SortFlags = group.title, false
			root.AddCommand(c)
		}
	}
	root.AddCommand(&cobra.Command{
		Use: "version", Short: "Print the version", Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			_, err := fmt.Fprintln(console.Out, "proxgen", root.Version)
			return err
		},
	})
	return root
}
