package main

import (
	"github.com/spf13/cobra"

	"github.com/proxgen/proxgen/internal/cli/command"
)

func initCommand(console *command.Console) *cobra.Command {
	o := new(command.Init)
	c := &cobra.Command{
		Use:   "init [KIND]",
		Short: "Start from a commented spec of the gallery",
		Long: `Init writes KIND.yaml, a commented spec to edit, and a Go file with its go:generate line.
Without a kind it lists them.`,
		Example: `  proxgen init
  proxgen init lasso -o pricing`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 1 {
				o.Kind = args[0]
			}
			return o.Run(console)
		},
	}
	var kinds []string
	for _, k := range command.Kinds() {
		kinds = append(kinds, cobra.CompletionWithDesc(k.Name, k.Summary))
	}
	c.ValidArgsFunction = cobra.FixedCompletions(kinds, cobra.ShellCompDirectiveNoFileComp)
	addFolderFlags(c, &o.Dir, &o.Package)
	return c
}

func generateCommand(console *command.Console) *cobra.Command {
	o := new(command.Generate)
	c := &cobra.Command{
		Use:   "generate SPEC...",
		Short: "Write solvers as Go source",
		Long: `Generate writes each spec's solver as NAME_gen*.go and .s files, and removes those left over
from earlier runs. It changes all files or none, and never one that it did not write.`,
		Example: `  //go:generate go tool proxgen generate lasso.yaml
  proxgen generate specs/*.yaml -o solvers
  proxgen generate specs/*.yaml -o solvers --check`,
		Args:              takes("at least one spec", 0),
		ValidArgsFunction: completeSpecs(),
		RunE: func(_ *cobra.Command, args []string) error {
			o.Specs = args
			return o.Run(console)
		},
	}
	addFolderFlags(c, &o.Dir, &o.Package)
	c.Flags().BoolVar(&o.Check, "check", false, "write nothing, and fail on stale, missing or leftover files")
	return c
}

func addFolderFlags(c *cobra.Command, dir, pkg *string) {
	c.Flags().StringVarP(dir, "out", "o", ".", "the `FOLDER` to write to")
	c.Flags().StringVar(pkg, "package", "", "the Go `PACKAGE` (default: $GOPACKAGE, else the folder's package, else its name)")
	complete(c, "out", cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs))
}

func explainCommand(console *command.Console) *cobra.Command {
	p := new(command.Problem)
	c := &cobra.Command{
		Use:   "explain SPEC",
		Short: "Show how a spec is solved, and why",
		Long: `Explain prints the objective, its split, the method and the reasons for it, the step rule, and
the loop with its cost and memory. With --data it explains what solve does at those sizes.`,
		Example: `  proxgen explain fused_lasso.yaml
  proxgen explain fused_lasso.yaml --data A,b=train.svm
  proxgen explain fused_lasso.yaml --method pd3o`,
		Args: takesSpec(p),
		RunE: func(*cobra.Command, []string) error { return command.Explain(console, p) },
	}
	addMethodFlag(c, p)
	addSetFlag(c, p)
	addDataFlags(c, p)
	return c
}

func checkCommand(console *command.Console) *cobra.Command {
	var p command.Problem
	c := &cobra.Command{
		Use:   "check SPEC...",
		Short: "Report every error in specs",
		Long: `Check reports all errors in the specs, each as file:line:column. With --data it also reads the
files and holds their shapes against the spec.`,
		Example: `  proxgen check *.yaml
  proxgen check lasso.yaml --data A,b=houses.csv --target price`,
		Args: takes("at least one spec", 0),
		RunE: func(_ *cobra.Command, args []string) error { return command.Check(console, args, p) },
	}
	addDataFlags(c, &p)
	return c
}

func schemaCommand(console *command.Console) *cobra.Command {
	return &cobra.Command{
		Use:   "schema",
		Short: "Print the JSON Schema of specs, for editors",
		Long: `Schema prints a JSON Schema with which editors complete and check specs. Save it, and start a
spec with the line

  # yaml-language-server: $schema=proxgen.schema.json`,
		Example: "  proxgen schema > proxgen.schema.json",
		Args:    cobra.NoArgs,
		RunE:    func(*cobra.Command, []string) error { return command.Schema(console) },
	}
}
