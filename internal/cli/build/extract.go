package build

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/token"
	"path"
	"path/filepath"
	"regexp"
	"strconv"

	"github.com/proxgen/proxgen/internal/cli/gosource"
)

type userFile struct {
	path   string
	text   []byte
	syntax *ast.File
}

// userPackage picks declarations out of the user's files.
type userPackage struct {
	positions *token.FileSet
	files     []userFile
	declared  map[string][]ast.Decl // a type's methods stand with it
	kept      map[ast.Decl]bool
}

func (p *userPackage) add(f userFile) {
	p.files = append(p.files, f)
	for _, d := range f.syntax.Decls {
		names := gosource.Declares(d)
		if fn, ok := d.(*ast.FuncDecl); ok && fn.Recv != nil {
			names = p.uses(fn.Recv)
		}
		for _, name := range names {
			p.declared[name] = append(p.declared[name], d)
		}
	}
}

// uses lists the names in n that may stand for something of the package or its imports.
func (p *userPackage) uses(n ast.Node) (names []string) {
	ast.Inspect(n, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.SelectorExpr:
			names = append(names, p.uses(n.X)...)
			return false
		case *ast.Field:
			names = append(names, p.uses(n.Type)...)
			return false
		case *ast.Ident:
			if !isLocal(n, p.files) {
				names = append(names, n.Name)
			}
		}
		return true
	})
	return names
}

// isLocal reports whether the parser resolved id to something inside a declaration.
func isLocal(id *ast.Ident, files []userFile) bool {
	for _, f := range files {
		if id.Obj != nil && f.syntax.Scope.Lookup(id.Name) == id.Obj {
			return false
		}
	}
	return id.Obj != nil
}

func (p *userPackage) keep(name string) {
	for _, d := range p.declared[name] {
		p.keepDecl(d)
	}
}

func (p *userPackage) keepDecl(d ast.Decl) {
	if p.kept[d] {
		return
	}
	p.kept[d] = true
	for _, name := range p.uses(d) {
		p.keep(name)
	}
}

// keepInits keeps the init functions that may fill in a kept variable.
func (p *userPackage) keepInits() {
	for count := -1; count != len(p.kept); {
		count = len(p.kept)
		for _, f := range p.files {
			for _, d := range f.syntax.Decls {
				if fn, ok := d.(*ast.FuncDecl); ok && fn.Recv == nil && fn.Name.Name == "init" && p.reachesKeptVariable(d, map[ast.Decl]bool{}) {
					p.keepDecl(d)
				}
			}
		}
	}
}

func (p *userPackage) reachesKeptVariable(d ast.Decl, seen map[ast.Decl]bool) bool {
	if group, ok := d.(*ast.GenDecl); ok {
		return group.Tok == token.VAR && p.kept[d]
	}
	seen[d] = true
	for _, name := range p.uses(d) {
		for _, used := range p.declared[name] {
			if !seen[used] && p.reachesKeptVariable(used, seen) {
				return true
			}
		}
	}
	return false
}

// print returns the kept part of f. Line directives make the compiler's messages point into the user's file.
func (p *userPackage) print(f userFile) []byte {
	var head, body bytes.Buffer
	copyNode := func(w *bytes.Buffer, keyword string, n ast.Node) {
		from, to := p.positions.PositionFor(n.Pos(), false), p.positions.PositionFor(n.End(), false)
		fmt.Fprintf(w, "%s/*line %s:%d:%d*/%s\n", keyword, filepath.Base(f.path), from.Line, from.Column, f.text[from.Offset:to.Offset])
	}
	used := map[string]bool{".": true}
	for _, d := range f.syntax.Decls {
		if p.kept[d] {
			copyNode(&body, "", d)
			for _, name := range p.uses(d) {
				used[name] = true
			}
		}
	}
	fmt.Fprintln(&head, "package", problemPackage)
	for _, spec := range f.syntax.Imports {
		if name := importName(spec); used[name] && name != "_" {
			copyNode(&head, "import ", spec)
		}
	}
	return append(head.Bytes(), body.Bytes()...)
}

// importName follows the convention that a package is called after its path, less any version.
func importName(spec *ast.ImportSpec) string {
	if spec.Name != nil {
		return spec.Name.Name
	}
	imported, _ := strconv.Unquote(spec.Path.Value) // the parser has checked it
	return path.Base(regexp.MustCompile(`[./]v\d+$`).ReplaceAllString(imported, ""))
}
