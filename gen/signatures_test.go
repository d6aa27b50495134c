package gen

import (
	"go/ast"
	"go/constant"
	"go/types"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/proxgen/proxgen/gen/ir"
)

const irPath = "github.com/proxgen/proxgen/gen/ir"

// Templates name the runtime in strings. This reads their source, so it also checks the calls that no test generates.
func TestCallsFitTheRuntime(t *testing.T) {
	mode := packages.NeedName | packages.NeedSyntax | packages.NeedTypes | packages.NeedTypesInfo
	compiler, err := packages.Load(&packages.Config{Mode: mode}, "../templates/...", "./pass", "./plan")
	if err != nil || packages.PrintErrors(compiler) > 0 {
		t.Fatal(err)
	}
	runtime, checked := loadRuntime(t), 0
	for _, p := range compiler {
		s := source{p, initialisers(p)}
		for _, file := range p.Syntax {
			for n := range ast.Preorder(file) {
				for _, use := range s.uses(n) {
					if checked++; !slices.ContainsFunc(runtime[use.key], use.fits) {
						t.Errorf("%v: %s fits none of %v", p.Fset.Position(n.Pos()), use.key, runtime[use.key])
					}
				}
			}
		}
	}
	if checked < 300 {
		t.Errorf("only %d uses of the runtime were found", checked)
	}
}

// loadRuntime returns what the runtime exports, as pkg.Name. Methods and fields are found as .Name.
func loadRuntime(t *testing.T) map[string][]types.Object {
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes}, "../runtime/...")
	if err != nil || packages.PrintErrors(loaded) > 0 {
		t.Fatal(err)
	}
	exports := map[string][]types.Object{}
	add := func(prefix string, o types.Object) {
		exports[prefix+"."+o.Name()] = append(exports[prefix+"."+o.Name()], o)
	}
	for _, p := range loaded {
		for _, name := range p.Types.Scope().Names() {
			o := p.Types.Scope().Lookup(name)
			add(strings.TrimPrefix(p.PkgPath, ir.RuntimePath), o)
			if _, isType := o.(*types.TypeName); !isType {
				continue
			}
			for _, method := range typeutil.IntuitiveMethodSet(o.Type(), nil) {
				add("", method.Obj())
			}
			if fields, ok := o.Type().Underlying().(*types.Struct); ok {
				for field := range fields.Fields() {
					add("", field)
				}
			}
		}
	}
	return exports
}

// use is a mention of the runtime. Of a call, it holds what the source tells of each argument's type, and of the result's.
type use struct {
	key     string
	call    bool
	args    []string
	spread  bool // more arguments follow
	returns string
}

func (u use) fits(o types.Object) bool {
	f, isFunc := o.Type().(*types.Signature)
	if !o.Exported() || !u.call {
		return o.Exported()
	}
	if !isFunc || u.returns != "" && (f.Results().Len() == 0 || !is(f.Results().At(0).Type(), u.returns)) {
		return false
	}
	fixed := f.Params().Len()
	if f.Variadic() {
		fixed--
	}
	if len(u.args) < fixed && !u.spread || len(u.args) > fixed && !f.Variadic() {
		return false
	}
	for i, kind := range u.args[:min(fixed, len(u.args))] {
		if !is(f.Params().At(i).Type(), kind) {
			return false
		}
	}
	return true
}

// is reports whether a Go type takes a kind of value, which is named as package ir makes it.
func is(t types.Type, kind string) bool {
	if _, generic := t.(*types.TypeParam); generic {
		return true
	}
	_, slice := t.Underlying().(*types.Slice)
	basic, _ := t.Underlying().(*types.Basic)
	has := func(info types.BasicInfo) bool { return basic != nil && basic.Info()&info != 0 }
	switch kind {
	case "Out":
		return slice
	case "F", "Float", "Sqrt", "Inf":
		return has(types.IsFloat)
	case "I":
		return has(types.IsNumeric)
	case "Int":
		return has(types.IsInteger)
	case "B", "Bool", "Less", "LessEq", "Equal", "And", "Or", "Not":
		return has(types.IsBoolean)
	case "Text":
		return has(types.IsString)
	}
	return true
}

// source is a package of the compiler, with what each of its variables starts as.
type source struct {
	*packages.Package
	values map[types.Object]ast.Expr
}

func initialisers(p *packages.Package) map[types.Object]ast.Expr {
	values := map[types.Object]ast.Expr{}
	for _, start := range p.TypesInfo.InitOrder {
		values[start.Lhs[0]] = start.Rhs
	}
	return values
}

// irName returns the name of the function or constant of package ir that e calls or is.
func (s source) irName(e ast.Expr) string {
	if call, ok := e.(*ast.CallExpr); ok {
		e = call.Fun
	}
	if selector, ok := e.(*ast.SelectorExpr); ok {
		if o := s.TypesInfo.Uses[selector.Sel]; o != nil && o.Pkg() != nil && o.Pkg().Path() == irPath {
			return o.Name()
		}
	}
	return ""
}

func (s source) text(e ast.Expr) string {
	if v := s.TypesInfo.Types[e].Value; v != nil && v.Kind() == constant.String {
		return constant.StringVal(v)
	}
	return ""
}

// runtimePackage returns the name of the package that e stands for, if it is the runtime's.
func (s source) runtimePackage(e ast.Expr) string {
	if name, ok := e.(*ast.Ident); ok {
		e = s.values[s.TypesInfo.Uses[name]]
	}
	if call, ok := e.(*ast.CallExpr); ok && s.irName(call) == "Runtime" {
		return s.text(call.Args[0])
	}
	return ""
}

// uses returns the mention of the runtime that n is, if its name is a literal.
func (s source) uses(n ast.Node) []use {
	if literal, ok := n.(*ast.CompositeLit); ok {
		fields := map[string]ast.Expr{}
		for _, e := range literal.Elts {
			if pair, ok := e.(*ast.KeyValueExpr); ok {
				fields[types.ExprString(pair.Key)] = pair.Value
			}
		}
		kind, pkg, name := s.irName(literal.Type), s.runtimePackage(fields["Pkg"]), s.text(fields["Name"])
		if name != "" && (kind == "Member" || kind == "Symbol" && pkg != "") {
			return []use{{key: pkg + "." + name}}
		}
	}
	call, ok := n.(*ast.CallExpr)
	if !ok {
		return nil
	}
	u, pkg, rest := use{call: true, spread: call.Ellipsis.IsValid()}, "", call.Args
	switch name := s.irName(call); name {
	case "Returning":
		inner := s.uses(call.Fun.(*ast.SelectorExpr).X)
		for i := range inner {
			inner[i].returns = s.irName(call.Args[0])
		}
		return inner
	case "Method":
		rest = rest[1:]
	case "Call", "Type", "Pointer":
		if pkg, u.call = s.runtimePackage(call.Fun.(*ast.SelectorExpr).X), name == "Call"; pkg == "" {
			return nil
		}
	default:
		return nil
	}
	if u.key = pkg + "." + s.text(rest[0]); s.text(rest[0]) == "" {
		return nil
	}
	if u.spread {
		rest = rest[:len(rest)-1]
	}
	for _, arg := range rest[1:] {
		u.args = append(u.args, s.irName(arg))
	}
	return []use{u}
}
