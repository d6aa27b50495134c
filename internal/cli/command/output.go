package command

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/proxgen/proxgen/internal/cli/chart"
	"github.com/proxgen/proxgen/internal/cli/generate"
	"github.com/proxgen/proxgen/internal/cli/result"
	"github.com/proxgen/proxgen/internal/cli/usage"
)

// Output holds the flags that say where results go.
type Output struct {
	Files []string
	Plot  string
	JSON  bool

	targets []result.Target // Files, once check has read them
}

// checkShapes follows check, once the data has given the solution its shapes.
func (o *Output) checkShapes(s *result.Solution) error {
	for _, t := range o.targets {
		if err := s.Check(t); err != nil {
			return usage.Errorf("--out %w", err)
		}
	}
	return nil
}

// check finds out before a long solve whether its results can be written.
func (o *Output) check(s *session, isPath bool, more ...string) error {
	p, files := s.flags, []string{o.Plot}
	for _, flag := range o.Files {
		t, err := result.ParseTarget(flag, s.spec, isPath)
		if err != nil {
			return usage.Errorf("--out %w", err)
		}
		o.targets, files = append(o.targets, t), append(files, t.File)
	}
	if o.Plot != "" {
		if err := chart.CheckFormat(o.Plot); err != nil {
			return usage.Errorf("--plot %w", err)
		}
	}
	inputs := slices.Concat([]string{p.Spec}, p.GoFiles)
	for _, binding := range p.Data {
		_, file, _ := strings.Cut(binding, "=")
		inputs = append(inputs, file)
	}
	return checkOutputs(inputs, append(files, more...))
}

// checkOutputs refuses an output that is an input, another output, or in a folder that cannot be written.
func checkOutputs(inputs, outputs []string) error {
	for i, file := range outputs {
		same := func(other string) bool { return generate.SameFile(file, other) }
		switch info, _ := os.Stat(file); {
		case file == "":
			continue
		case slices.ContainsFunc(inputs, same):
			return usage.Errorf("%s is an input, and is not overwritten", file)
		case slices.ContainsFunc(outputs[:i], same):
			return usage.Errorf("%s is given for two outputs", file)
		case info != nil && info.IsDir():
			return fmt.Errorf("%s: cannot write: it is a folder", file)
		case info != nil && !info.Mode().IsRegular():
			continue
		}
		probe, err := os.CreateTemp(filepath.Dir(file), ".proxgen-*.tmp")
		if err != nil {
			return fmt.Errorf("%s: cannot write: %w", file, errors.Unwrap(err))
		}
		probe.Close()
		os.Remove(probe.Name())
	}
	return nil
}

// deliver writes all that it can, whatever fails, and prints last: a closed pipe ends the process.
func (o *Output) deliver(c *Console, s *result.Solution, panels []chart.Panel) error {
	var errs []error
	for _, t := range o.targets {
		errs = append(errs, s.Write(t))
	}
	if o.Plot != "" {
		errs = append(errs, c.plot(o.Plot, panels))
	}
	if o.JSON {
		return errors.Join(append(errs, s.PrintJSON(c.Out))...)
	}
	return errors.Join(append(errs, s.Print(c.Out))...)
}
