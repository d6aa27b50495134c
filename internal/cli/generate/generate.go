// Package generate keeps a folder's generated solvers in step with their specs.
package generate

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/internal/order"
	"github.com/proxgen/proxgen/spec"
)

// Action is what must happen to a file.
type Action uint8

// The actions.
const (
	Create  Action = iota
	Replace        // a stale file
	Remove         // a leftover
	Doubt          // nothing: the file's spec was not found, but may lie anywhere
)

// Change is one way in which a folder differs from what its specs generate.
type Change struct {
	Action  Action
	Path    string
	Spec    string // the name of the spec's file
	Content []byte
}

// Problem says what is wrong until the change is made.
func (c Change) Problem() string {
	switch c.Action {
	case Create:
		return c.Path + " is missing"
	case Replace:
		return c.Path + " is stale"
	case Remove:
		return fmt.Sprintf("%s is left over from %s", c.Path, c.Spec)
	}
	return fmt.Sprintf("%s is left over from %s, unless that spec lies elsewhere; delete it, or name its spec too", c.Path, c.Spec)
}

// output is a generated file and its spec.
type output struct {
	gen.File
	spec *spec.Spec
}

// Plan generates the specs, and returns the changes that dir needs. It writes
// nothing. An empty pkg stands for the default package.
func Plan(specs []*spec.Spec, dir, pkg string) ([]Change, error) {
	f, err := readFolder(dir)
	if err != nil {
		return nil, err
	}
	gone, doubted := f.orphans(specs)
	theirs := f.ofNamesakes(specs)
	ours := func(name string) bool {
		source := f.sources[name]
		return gone[source] || !theirs[name] && slices.ContainsFunc(specs, func(s *spec.Spec) bool { return filepath.Base(s.File) == source })
	}
	if pkg, err = f.choosePackage(pkg, ours); err != nil {
		return nil, err
	}
	var outputs []output
	var errs []error
	options := gen.Options{Package: pkg, Taken: f.usersNames()}
	for _, s := range specs {
		files, err := gen.Generate(s, options)
		errs = append(errs, err)
		for _, file := range files {
			outputs = append(outputs, output{file, s})
		}
	}
	if err := errors.Join(append(errs, f.clashes(outputs, ours))...); err != nil {
		return nil, err
	}

	var changes []Change
	for _, o := range outputs {
		c := Change{Path: filepath.Join(dir, o.Name), Spec: filepath.Base(o.spec.File), Content: o.Content}
		switch _, err := os.Lstat(c.Path); {
		case err != nil:
			changes = append(changes, c)
		case f.sources[o.Name] == "":
			errs = append(errs, fmt.Errorf("%s was not written by proxgen, and is not overwritten; move it, or give %s another name", c.Path, o.spec.File))
		case !ours(o.Name):
			errs = append(errs, fmt.Errorf("%s belongs to %s, and is not overwritten; delete it, or give %s another name", c.Path, f.sources[o.Name], o.spec.File))
		case !bytes.Equal(bytes.ReplaceAll(f.files[o.Name], []byte("\r\n"), []byte("\n")), c.Content): // git may change line ends
			c.Action = Replace
			changes = append(changes, c)
		}
	}
	for _, name := range order.Keys(f.sources) {
		c := Change{Action: Remove, Path: filepath.Join(dir, name), Spec: f.sources[name]}
		switch {
		case slices.ContainsFunc(outputs, func(o output) bool { return o.Name == name }):
		case ours(name):
			changes = append(changes, c)
		case doubted[c.Spec]:
			c.Action = Doubt
			changes = append(changes, c)
		}
	}
	return changes, errors.Join(errs...)
}
