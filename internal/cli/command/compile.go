package command

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/internal/cli/generate"
	"github.com/proxgen/proxgen/internal/cli/usage"
	"github.com/proxgen/proxgen/spec"
)

// Generate is proxgen generate.
type Generate struct {
	Specs        []string
	Dir, Package string
	Check        bool
}

// Run writes the solvers, or checks them.
func (o *Generate) Run(c *Console) error {
	defer collectLazily()()
	specs, err := loadSpecs(o.Specs)
	if err != nil {
		return err
	}
	changes, err := generate.Plan(specs, o.Dir, o.Package)
	if err != nil {
		return err
	}
	if o.Check {
		var problems []error
		for _, change := range changes {
			problems = append(problems, errors.New(change.Problem()))
		}
		if problems != nil {
			problems = append(problems, errors.New("run the same command without --check to bring the files up to date"))
		}
		return errors.Join(problems...)
	}
	if err := generate.Apply(changes); err != nil {
		return err
	}
	for _, change := range changes {
		switch change.Action {
		case generate.Remove:
			c.Notef("removed %s, which was left over from %s", change.Path, change.Spec)
		case generate.Doubt:
			c.Notef("%s", change.Problem())
		}
	}
	return nil
}

// sizedSpec reads a spec and, if any is given, the data that tells its real sizes.
func (c *Console) sizedSpec(p *Problem) (*spec.Spec, gen.Options, error) {
	o := gen.Options{Package: "solver"}
	s, params, err := p.load()
	if err != nil || p.Data == nil {
		return s, o, err
	}
	set, err := c.readData(s, p.request(params))
	if err == nil {
		o.Sizes, o.Nonzeros = set.Sizes, set.Nonzeros
	}
	return s, o, err
}

// Explain is proxgen explain.
func Explain(c *Console, p *Problem) error {
	s, o, err := c.sizedSpec(p)
	if err != nil {
		return err
	}
	text, err := gen.Explain(s, o)
	if err == nil {
		_, err = io.WriteString(c.Out, strings.TrimRight(text, "\n")+"\n")
	}
	return err
}

// Check is proxgen check. It generates each spec, since the last errors show only then.
func Check(c *Console, specs []string, p Problem) error {
	if len(specs) > 1 && p.Data != nil {
		return usage.Errorf("--data goes with one spec, but %d are given", len(specs))
	}
	var errs []error
	for _, p.Spec = range specs {
		s, o, err := c.sizedSpec(&p)
		if err == nil {
			_, err = gen.Generate(s, o)
		}
		if err == nil {
			_, err = fmt.Fprintf(c.Out, "%s: ok\n", p.Spec)
		}
		errs = append(errs, err)
	}
	return errors.Join(errs...)
}

// Schema is proxgen schema.
func Schema(c *Console) error {
	_, err := c.Out.Write(spec.Schema(gen.Catalogue()))
	return err
}
