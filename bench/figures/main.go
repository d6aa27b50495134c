// Command figures redraws the central comparison of a paper on the data files
// that it is given, and prints the passes and seconds to a relative error of 1e-6.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/signal"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/proxgen/proxgen/bench/specs"
	"github.com/proxgen/proxgen/gen"
	"gonum.org/v1/plot"

	"github.com/proxgen/proxgen/internal/cli/chart"
	"github.com/proxgen/proxgen/internal/cli/parts/render"
	"github.com/proxgen/proxgen/runtime/dataio"
	"github.com/proxgen/proxgen/spec"
)

type options struct {
	out      string
	passes   float64
	set      map[string]float64
	target   string
	positive *float64
	tfidf    bool
	log      io.Writer
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if newCommand().ExecuteContext(ctx) != nil {
		os.Exit(1)
	}
}

func newCommand() *cobra.Command {
	var o options
	var set map[string]string
	var positive float64
	cmd := &cobra.Command{
		Use:   "figures primal-dual|vrtos|curvature|hybrid FILE...",
		Short: "Plot a paper's central comparison, with a panel for each file of rows and labels",
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if len(args) < 2 {
				return errors.New("name a paper and at least one data file")
			}
			i := slices.IndexFunc(papers(), func(p paper) bool { return p.name == args[0] })
			if i < 0 {
				return fmt.Errorf("no paper is called %q", args[0])
			}
			cmd.SilenceUsage, o.log = true, cmd.ErrOrStderr()
			if cmd.Flags().Changed("positive") {
				o.positive = &positive
			}
			if o.set, err = paramValues(papers()[i], set); err != nil {
				return err
			}
			return o.draw(cmd.Context(), papers()[i], args[1:], cmd.OutOrStdout())
		},
	}
	f := cmd.Flags()
	f.StringVarP(&o.out, "out", "o", "", "the picture's `FILE`: .png, .svg or .pdf (default PAPER.png)")
	f.Float64Var(&o.passes, "passes", 0, "the budget of each method (default by the paper; at most 1000 for SGD)")
	f.StringToStringVar(&set, "set", nil, "other values for the params in bench/specs, as `PARAM=NUMBER`")
	f.StringVar(&o.target, "target", "", "the `COLUMN` of a table that holds the labels")
	f.Float64Var(&positive, "positive", 0, "tell the rows with this `LABEL` from all others")
	f.BoolVar(&o.tfidf, "tfidf", false, "turn counts of words into tf-idf rows of unit length")
	return cmd
}

// paramValues reads the values of --set, each of which must name a param of one of the paper's problems.
func paramValues(p paper, settings map[string]string) (map[string]float64, error) {
	var params []*spec.Param
	for _, problem := range p.problems {
		s, err := gen.Parse(problem+".yaml", []byte(specs.Text(problem)))
		if err != nil {
			return nil, err
		}
		params = append(params, s.Params...)
	}
	values := map[string]float64{}
	for name, text := range settings {
		if !slices.ContainsFunc(params, func(p *spec.Param) bool { return p.Name == name }) {
			return nil, fmt.Errorf("--set: %s has no param called %q", p.name, name)
		}
		value, err := strconv.ParseFloat(text, 64)
		if err != nil {
			return nil, fmt.Errorf("--set %s: %q is not a number", name, text)
		}
		values[name] = value
	}
	return values, nil
}

// draw writes the table to w, and then the picture.
func (o *options) draw(ctx context.Context, p paper, files []string, w io.Writer) error {
	out := cmp.Or(o.out, p.name+".png")
	if err := chart.CheckFormat(out); err != nil {
		return err
	}
	if p.passes = cmp.Or(o.passes, p.passes); !(p.passes >= 1) || math.IsInf(p.passes, 1) {
		return fmt.Errorf("--passes is %g, but must be finite and at least 1", p.passes)
	}
	var comparisons []*comparison
	var panels []*plot.Plot
	for _, file := range files {
		for _, problem := range p.problems {
			c, err := o.compare(ctx, p, problem, file)
			if err != nil {
				return fmt.Errorf("%s on %s: %w", problem, file, err)
			}
			comparisons, panels = append(comparisons, c), append(panels, c.panel(p.passes))
		}
	}
	if _, err := io.WriteString(w, table(comparisons)); err != nil {
		return err
	}
	return dataio.WriteAtomic(out, func(w io.Writer) error {
		_, err := render.Plots(w, chart.Format(out), panels)
		return err
	})
}
