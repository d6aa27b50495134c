package generate

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/proxgen/proxgen/internal/cli/gosource"
	"github.com/proxgen/proxgen/internal/order"
)

// clashes reports each spec that would declare a Go name which the package
// already has: from another spec, or from a file that stays.
func (f *folder) clashes(outputs []output, replaced func(file string) bool) error {
	owners := map[string]string{}
	for _, path := range gosource.Files(f.dir) {
		name := filepath.Base(path)
		if replaced(name) || slices.ContainsFunc(outputs, func(o output) bool { return o.Name == name }) {
			continue
		}
		if source := f.sources[name]; source != "" {
			path = source
		}
		for _, declared := range goNames(f.files[name]) {
			owners[declared] = path
		}
	}
	var errs []error
	reported := map[[2]string]bool{}
	for _, o := range outputs {
		claims := []string{"the file " + o.Name}
		if filepath.Ext(o.Name) == ".go" {
			claims = append(goNames(o.Content), claims...)
		}
		for _, claim := range claims {
			owner, taken := owners[claim]
			if pair := [2]string{owner, o.spec.File}; taken && owner != o.spec.File && !reported[pair] {
				errs = append(errs, fmt.Errorf("%s and %s clash: both would have %s; set another name in the spec", owner, o.spec.File, claim))
				reported[pair] = true
			} else if !taken {
				owners[claim] = o.spec.File
			}
		}
	}
	return errors.Join(errs...)
}

func goNames(content []byte) []string {
	names := gosource.Names(content)
	for i := range names {
		names[i] = "the Go name " + names[i]
	}
	return names
}

// usersNames lists what the user's own files declare, tests and other platforms included.
func (f *folder) usersNames() (names []string) {
	for name, content := range f.files {
		if filepath.Ext(name) == ".go" && f.sources[name] == "" {
			names = append(names, gosource.Names(content)...)
		}
	}
	return order.Sorted(names)
}
