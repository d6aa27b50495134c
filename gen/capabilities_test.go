package gen_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/proxgen/proxgen/gen"
)

// mayAskForNames are the folders that define the catalogue, or rewrite by it.
var mayAskForNames = []string{"../templates/term", "../templates/operator", "../gen/reduce"}

func eachSource(t *testing.T, files *token.FileSet, visit func(path string, f *ast.File), folders ...string) {
	for _, folder := range folders {
		err := filepath.WalkDir(folder, func(path string, _ fs.DirEntry, err error) error {
			if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
				return err
			}
			f, err := parser.ParseFile(files, path, nil, parser.SkipObjectResolution)
			if err == nil {
				visit(filepath.ToSlash(path), f)
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}

// definitions returns the variables that stand for a type of term or operator, as in "term.L1".
func definitions(t *testing.T) map[string]bool {
	found := map[string]bool{}
	eachSource(t, token.NewFileSet(), func(_ string, f *ast.File) {
		for _, d := range f.Decls {
			declaration, ok := d.(*ast.GenDecl)
			if !ok || declaration.Tok != token.VAR {
				continue
			}
			for _, s := range declaration.Specs {
				for i, value := range s.(*ast.ValueSpec).Values {
					if call, ok := value.(*ast.CallExpr); ok && is[*ast.Ident](call.Fun) {
						found[f.Name.Name+"."+s.(*ast.ValueSpec).Names[i].Name] = true
					}
				}
			}
		}
	}, "../templates/term", "../templates/operator")
	if !found["term.L1"] || !found["operator.DCT"] {
		t.Fatalf("the catalogue's variables were not found among %v", found)
	}
	return found
}

func is[T ast.Node](n ast.Node) bool {
	_, ok := n.(T)
	return ok
}

// questionsOfName returns the places where f tells terms or operators apart by what they are called.
func questionsOfName(f *ast.File, definitions map[string]bool) (places []token.Pos) {
	names := map[string]bool{}
	for _, kind := range gen.Catalogue().Terms {
		names[strconv.Quote(kind.Name)] = true
	}
	for _, kind := range gen.Catalogue().Operators {
		names[strconv.Quote(kind.Name)] = true
	}
	isName := func(e ast.Expr) bool {
		s, ok := e.(*ast.SelectorExpr)
		return ok && s.Sel.Name == "Name"
	}
	ofKind := func(e ast.Expr) bool {
		if !isName(e) {
			return false
		}
		kind, ok := e.(*ast.SelectorExpr).X.(*ast.SelectorExpr)
		return ok && kind.Sel.Name == "Kind"
	}
	spelt := func(e ast.Expr) bool {
		literal, ok := e.(*ast.BasicLit)
		return ok && names[literal.Value]
	}
	ast.Inspect(f, func(n ast.Node) bool {
		asks := false
		switch n := n.(type) {
		case *ast.SelectorExpr:
			pkg, ok := n.X.(*ast.Ident)
			asks = ok && definitions[pkg.Name+"."+n.Sel.Name]
		case *ast.BinaryExpr:
			asks = (n.Op == token.EQL || n.Op == token.NEQ) && (ofKind(n.X) || ofKind(n.Y) || isName(n.X) && spelt(n.Y))
		case *ast.SwitchStmt:
			asks = n.Tag != nil && (ofKind(n.Tag) || isName(n.Tag) &&
				slices.ContainsFunc(n.Body.List, func(s ast.Stmt) bool { return slices.ContainsFunc(s.(*ast.CaseClause).List, spelt) }))
		case *ast.IndexExpr:
			asks = ofKind(n.Index)
		case *ast.CallExpr:
			function, ok := n.Fun.(*ast.SelectorExpr)
			asks = ok && slices.Contains([]string{"Contains", "Index", "HasPrefix", "HasSuffix"}, function.Sel.Name) && slices.ContainsFunc(n.Args, ofKind)
		}
		if asks {
			places = append(places, n.Pos())
		}
		return true
	})
	return places
}

func TestOnlyRewritesAskForNames(t *testing.T) {
	known, files := definitions(t), token.NewFileSet()
	eachSource(t, files, func(path string, f *ast.File) {
		if slices.ContainsFunc(mayAskForNames, func(folder string) bool { return strings.HasPrefix(path, folder+"/") }) {
			return
		}
		for _, place := range questionsOfName(f, known) {
			t.Errorf("%v asks what a term or operator is called; give its file a trait that says what it can do", files.Position(place))
		}
	}, "../gen", "../templates", "../internal/cli", "../cmd")
}

func TestQuestionsOfNameAreFound(t *testing.T) {
	known := definitions(t)
	for _, statement := range []string{
		"_ = t.Is(term.L1)", "_ = operator.Diff.Name", `_ = t.Kind.Name != "l1"`, `_ = loss.Name == "poisson"`, "switch op.Kind.Name {}",
		`switch loss.Name { case "huber": }`, "_ = table[t.Kind.Name]", `_ = strings.HasPrefix(t.Spec.Kind.Name, "custom")`,
	} {
		f, err := parser.ParseFile(token.NewFileSet(), "", "package p; func f() { "+statement+" }", 0)
		if err != nil || len(questionsOfName(f, known)) != 1 {
			t.Errorf("%s is not found (%v)", statement, err)
		}
	}
}
