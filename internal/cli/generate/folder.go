package generate

import (
	"bytes"
	"errors"
	"fmt"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/internal/cli/gosource"
	"github.com/proxgen/proxgen/internal/cli/usage"
	"github.com/proxgen/proxgen/internal/order"
	"github.com/proxgen/proxgen/spec"
)

// folder is what the output folder holds now.
type folder struct {
	dir     string
	files   map[string][]byte // its Go and assembly files
	sources map[string]string // the spec of each that proxgen wrote
}

func readFolder(dir string) (*folder, error) {
	f := &folder{dir: dir, files: map[string][]byte{}, sources: map[string]string{}}
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for _, e := range entries {
		if ext := filepath.Ext(e.Name()); !e.Type().IsRegular() || ext != ".go" && ext != ".s" {
			continue
		}
		content, err := os.ReadFile(filepath.Join(dir, e.Name()))
		if err != nil {
			return nil, err
		}
		f.files[e.Name()] = content
		// A copy under a name that proxgen never gives is the user's.
		stem := strings.TrimSuffix(e.Name(), filepath.Ext(e.Name())) + "_"
		if source, generated := gen.SourceOf(content); generated && strings.Contains(stem, "_gen_") {
			f.sources[e.Name()] = source
		}
	}
	return f, nil
}

// specFolders lists where the specs of this folder's files may lie: the files record only their spec's name.
func (f *folder) specFolders(specs []*spec.Spec) []string {
	places := []string{f.dir, "."}
	for _, s := range specs {
		places = append(places, filepath.Dir(s.File))
	}
	for _, content := range f.files {
		for line := range bytes.Lines(content) {
			if !bytes.HasPrefix(line, []byte("//go:generate ")) {
				continue
			}
			for word := range strings.FieldsSeq(string(line)) {
				matches, _ := filepath.Glob(filepath.Join(f.dir, strings.Trim(word, `"'`)))
				for _, match := range append(matches, strings.Trim(word, `"'`)) {
					places = append(places, filepath.Dir(match))
				}
			}
		}
	}
	return slices.Compact(order.Sorted(places))
}

// orphans returns the specs that have files here and cannot be found. A spec is
// known to be gone only where specs are kept in the folder or named by
// its go:generate lines; else it is doubted.
func (f *folder) orphans(specs []*spec.Spec) (gone, doubted map[string]bool) {
	places, lost := f.specFolders(specs), map[string]bool{}
	for _, source := range f.sources {
		lost[source] = !slices.ContainsFunc(places, func(dir string) bool {
			_, err := os.Stat(filepath.Join(dir, source))
			return err == nil
		})
	}
	elsewhere := slices.ContainsFunc(specs, func(s *spec.Spec) bool { return !SameFile(filepath.Dir(s.File), f.dir) })
	if !elsewhere || os.Getenv("GOPACKAGE") != "" && SameFile(f.dir, ".") {
		return lost, nil
	}
	return nil, lost
}

// ofNamesakes returns the files of other solvers whose specs have the same file
// name as one of these, such as v1/model.yaml beside v2/model.yaml.
func (f *folder) ofNamesakes(specs []*spec.Spec) map[string]bool {
	theirs := map[string]bool{}
	for _, dir := range f.specFolders(specs) {
		for _, s := range specs {
			path := filepath.Join(dir, filepath.Base(s.File))
			source, err := os.ReadFile(path)
			if err != nil || SameFile(path, s.File) {
				continue
			}
			other, err := gen.Parse(path, source)
			if err != nil || slices.ContainsFunc(specs, func(s *spec.Spec) bool { return s.Name == other.Name }) {
				continue
			}
			files, _ := gen.Generate(other, gen.Options{}) // its own run reports its errors
			for _, file := range files {
				theirs[file.Name] = true
			}
		}
	}
	return theirs
}

// SameFile reports whether two paths name one file, be it there yet or not.
func SameFile(a, b string) bool {
	x, errA := os.Stat(a)
	y, errB := os.Stat(b)
	return filepath.Clean(a) == filepath.Clean(b) || errA == nil && errB == nil && os.SameFile(x, y)
}

// Package returns the package of the Go files that are written to dir: given,
// else $GOPACKAGE, else that of the files there, else the folder's name.
func Package(dir, given string) (string, error) {
	return (&folder{dir: dir}).choosePackage(given, func(string) bool { return false })
}

// choosePackage refuses a package other than that of the files which stay.
func (f *folder) choosePackage(given string, replaced func(file string) bool) (string, error) {
	if given != "" && !isPackageName(given) {
		return "", usage.Errorf("--package %q is not a Go identifier", given)
	}
	var earlier string
	for _, path := range gosource.Files(f.dir) {
		syntax, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.PackageClauseOnly)
		switch {
		case err != nil:
		case replaced(filepath.Base(path)):
			earlier = syntax.Name.Name
		case given != "" && given != syntax.Name.Name:
			return "", fmt.Errorf("cannot write package %s beside %s, which is package %s", given, path, syntax.Name.Name)
		default:
			return syntax.Name.Name, nil
		}
	}
	for _, name := range []string{given, strings.TrimSuffix(os.Getenv("GOPACKAGE"), "_test"), earlier} {
		if name != "" {
			return name, nil
		}
	}
	dir, err := filepath.Abs(f.dir)
	name := regexp.MustCompile(`[^\pL\p{Nd}_]`).ReplaceAllString(strings.ToLower(filepath.Base(dir)), "")
	if !isPackageName(name) {
		name = "solver" + name
	}
	return name, err
}

func isPackageName(name string) bool { return token.IsIdentifier(name) && name != "_" }
