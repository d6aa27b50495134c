// Package gosource answers small questions about Go source files.
package gosource

import (
	"go/ast"
	"go/build"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Declares returns the package-level names that d declares.
func Declares(d ast.Decl) []string {
	var names []string
	switch d := d.(type) {
	case *ast.FuncDecl:
		if d.Recv == nil && d.Name.Name != "init" {
			names = append(names, d.Name.Name)
		}
	case *ast.GenDecl:
		for _, s := range d.Specs {
			switch s := s.(type) {
			case *ast.TypeSpec:
				names = append(names, s.Name.Name)
			case *ast.ValueSpec:
				for _, id := range s.Names {
					names = append(names, id.Name)
				}
			}
		}
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "_" })
}

// Names lists what a Go file declares, as far as it can be parsed, with methods as Type.Name. An
// external test has a package of its own, and so declares nothing.
func Names(content []byte) (names []string) {
	syntax, _ := parser.ParseFile(token.NewFileSet(), "", string(content), parser.SkipObjectResolution)
	if strings.HasSuffix(syntax.Name.Name, "_test") {
		return nil
	}
	for _, d := range syntax.Decls {
		names = append(names, Declares(d)...)
		if method, ok := d.(*ast.FuncDecl); ok && method.Recv.NumFields() == 1 {
			receiver := method.Recv.List[0].Type
			if pointer, ok := receiver.(*ast.StarExpr); ok {
				receiver = pointer.X
			}
			if name, ok := receiver.(*ast.Ident); ok {
				names = append(names, name.Name+"."+method.Name.Name)
			}
		}
	}
	return names
}

// Files lists the Go files, other than tests, that a build of dir would use.
func Files(dir string) []string {
	var paths []string
	entries, _ := os.ReadDir(dir) // a folder that cannot be read has none
	for _, e := range entries {
		if name := e.Name(); strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go") && !e.IsDir() {
			if used, _ := build.Default.MatchFile(dir, name); used {
				paths = append(paths, filepath.Join(dir, name))
			}
		}
	}
	return paths
}
