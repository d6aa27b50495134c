package build

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/proxgen/proxgen/internal/cli/gosource"
	"github.com/proxgen/proxgen/internal/order"
	"github.com/proxgen/proxgen/spec"
)

// customFiles returns the user's Go code for the spec's custom functions: their
// declarations and all that these refer to. The rest of the user's package is
// left out, since it may need other solvers or modules.
func customFiles(s *spec.Spec, paths []string) (tree, error) {
	wanted := customFunctions(s)
	if len(wanted) == 0 {
		return nil, nil
	}
	where, named := strings.Join(paths, ", "), len(paths) > 0
	if !named {
		where, paths = "the Go files beside the spec", gosource.Files(filepath.Dir(s.File))
	}
	p := userPackage{positions: token.NewFileSet(), declared: map[string][]ast.Decl{}, kept: map[ast.Decl]bool{}}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		syntax, err := parser.ParseFile(p.positions, path, text, parser.ParseComments)
		if err != nil {
			return nil, err
		}
		if !ast.IsGenerated(syntax) || named {
			p.add(userFile{path, text, syntax})
		}
	}
	var missing spec.Errors
	for _, arg := range wanted {
		if p.declared[arg.Func] == nil {
			missing = append(missing, s.Errorf(arg.Pos, "the function %s is not declared in %s; name its file with --go", arg.Func, where))
		}
		p.keep(arg.Func)
	}
	if missing != nil {
		return nil, missing
	}
	p.keepInits()
	files := tree{}
	for i, f := range p.files {
		if slices.ContainsFunc(f.syntax.Decls, func(d ast.Decl) bool { return p.kept[d] }) {
			files[fmt.Sprintf("custom%d.go", i)] = p.print(f)
		}
	}
	return files, nil
}

// customFunctions returns the fields that name Go functions, in the order of their places.
func customFunctions(s *spec.Spec) []*spec.Arg {
	found := map[spec.Pos]*spec.Arg{}
	var visit func(args spec.Args, products ...[]*spec.Operator)
	visit = func(args spec.Args, products ...[]*spec.Operator) {
		for _, arg := range args {
			if arg.Func != "" {
				found[arg.Pos] = arg
			}
			visit(nil, arg.Operators...)
		}
		for _, op := range slices.Concat(products...) {
			visit(op.Args)
		}
	}
	for _, t := range s.Terms {
		visit(t.Args, t.Operator)
	}
	if f := s.Formulas; f != nil {
		visit(nil, f.Operators...)
		for _, t := range f.Terms {
			visit(t.Args)
		}
	}
	args := slices.Collect(maps.Values(found))
	order.By(args, func(a, b *spec.Arg) int {
		return cmp.Or(cmp.Compare(a.Pos.Line, b.Pos.Line), cmp.Compare(a.Pos.Column, b.Pos.Column))
	})
	return args
}
