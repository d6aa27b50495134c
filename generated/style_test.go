package generated_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/gen/pass"
	"github.com/proxgen/proxgen/gen/plan"
	"github.com/proxgen/proxgen/templates/scope"
)

func TestSolversReadAsIfWrittenByHand(t *testing.T) {
	paths, err := filepath.Glob("*/*_gen*.go")
	check(t, err)
	// Digits belong in the names of norms, types and instruction sets, and count the terms of H, as the papers do.
	words := regexp.MustCompile(`[lL][12]|(?i:float|int)(32|64)|AVX(2|512)|Log1p`)
	counted := regexp.MustCompile(`^(work|[a-z])[0-9]|[0-9][b-z]?$|^[a-z][A-Z][A-Z][A-Z][a-z]`)
	duals := regexp.MustCompile(`^y[0-9]$`)
	for _, path := range paths {
		files := token.NewFileSet()
		file, err := parser.ParseFile(files, path, nil, parser.SkipObjectResolution)
		check(t, err)
		told := map[string]bool{}
		for n := range ast.Preorder(file) {
			fault := ""
			switch n := n.(type) {
			case *ast.Ident:
				if counted.MatchString(words.ReplaceAllString(n.Name, "word")) && !duals.MatchString(n.Name) {
					fault = "the name " + n.Name
				}
			case *ast.RangeStmt:
				if count, ok := n.X.(*ast.BasicLit); ok && (count.Value == "0" || count.Value == "1") {
					fault = "a loop of " + count.Value
				}
			case *ast.BlockStmt:
				if hasDeadBranch(n) {
					fault = "a dead branch"
				}
			}
			if fault != "" && !told[fault] {
				told[fault] = true
				t.Errorf("%v: %s", files.Position(n.Pos()), fault)
			}
		}
	}
}

// hasDeadBranch looks for a test of a literal, or of a flag that has just been set to one.
func hasDeadBranch(b *ast.BlockStmt) bool {
	isLiteral := func(e ast.Expr, flag string) bool {
		if not, ok := e.(*ast.UnaryExpr); ok {
			e = not.X
		}
		name, ok := e.(*ast.Ident)
		return ok && (name.Name == "true" || name.Name == "false" || name.Name == flag)
	}
	flag := ""
	for _, s := range b.List {
		if branch, ok := s.(*ast.IfStmt); ok && isLiteral(branch.Cond, flag) {
			return true
		}
		flag = ""
		if set, ok := s.(*ast.AssignStmt); ok && isLiteral(set.Rhs[0], "") {
			if name, ok := set.Lhs[0].(*ast.Ident); ok {
				flag = name.Name
			}
		}
	}
	return false
}

func TestNoTwoThingsShareANameInAComment(t *testing.T) {
	paths, err := filepath.Glob("*/*.yaml")
	check(t, err)
	for _, path := range paths {
		source, err := os.ReadFile(path)
		check(t, err)
		s, err := gen.Parse(path, source)
		check(t, err)
		p, err := plan.New(s, scope.Hints{})
		check(t, err)
		check(t, pass.Run(p.Problem.Program, nil))
		for _, f := range p.Problem.Program.Funcs() {
			f.Body.Walk(func(s ir.Stmt) {
				launch, ok := s.(*ir.Launch)
				if !ok {
					return
				}
				named := map[string]*ir.Var{}
				launch.Formulas.Visit(func(e ir.Expr) bool {
					if v := ir.VarOf(e); v != nil {
						if other := named[v.Plain()]; other != nil && other != v && (v.Class != ir.Shell || other.Class != ir.Shell) {
							t.Errorf("%s: two things are called %s in %q", path, v.Plain(), launch.Formulas.Lines())
						}
						named[v.Plain()] = v
					}
					return true
				})
			})
		}
	}
}
