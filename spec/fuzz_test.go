package spec_test

import (
	"errors"
	"go/token"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/proxgen/proxgen/spec"
)

func FuzzParse(f *testing.F) {
	for _, path := range glob(f, "testdata/valid/*.yaml") {
		f.Add(read(f, path))
	}
	for _, path := range glob(f, "testdata/errors/*.txtar") {
		for _, file := range txtar.Parse(read(f, path)).Files {
			f.Add(file.Data)
		}
	}
	cat := catalogue()
	f.Fuzz(func(t *testing.T, source []byte) {
		edited, editErr := spec.SetMethod(source, spec.Method{Algorithm: spec.FISTA})
		s, err := spec.Parse("fuzz.yaml", source, cat)
		if err != nil {
			checkErrors(t, err)
			return
		}
		checkModel(t, s)
		if editErr != nil {
			return
		}
		if s, err := spec.Parse("fuzz.yaml", edited, cat); err != nil || s.Method.Algorithm != spec.FISTA {
			t.Fatalf("SetMethod gave %q: %v", edited, err)
		}
	})
}

func checkErrors(t *testing.T, err error) {
	var list spec.Errors
	if !errors.As(err, &list) || len(list) == 0 {
		t.Fatalf("got %#v", err)
	}
	for _, e := range list {
		if e.Pos.Line < 1 || e.Pos.Column < 1 || e.Message == "" {
			t.Fatalf("no place or no message: %v", e)
		}
	}
	if list.Error() == "" {
		t.Fatal("no text")
	}
}

// checkModel checks what later stages rely on.
func checkModel(t *testing.T, s *spec.Spec) {
	seen := map[string]bool{}
	identifier := func(scope, name string) {
		if !token.IsIdentifier(name) || !token.IsExported(name) || seen[scope+name] {
			t.Fatalf("%s %q is not a distinct, exported identifier", scope, name)
		}
		seen[scope+name] = true
	}
	identifier("name", s.Name)
	for _, d := range s.Data {
		identifier("data", d.GoName)
	}
	for _, p := range s.Params {
		identifier("param", p.GoName)
	}
	if s.Formulas != nil {
		for _, b := range s.Blocks {
			identifier("variable", b.GoName)
		}
		for _, n := range s.Formulas.Summands {
			if !n.Scalar() || n.String() == "" {
				t.Fatalf("the summand %v has shape %v", n, n.Shape)
			}
		}
		return
	}
	if len(s.Terms) == 0 {
		t.Fatal("no terms")
	}
	for _, term := range s.Terms {
		shape := s.Variable.Shape
		for _, op := range term.Operator {
			if !op.In.Equal(shape) || (op.Kind == nil) == (op.Matrix == nil) {
				t.Fatalf("the operator %+v does not act on %s", op, shape)
			}
			shape = op.Out
		}
		if len(shape) == 0 || !term.Shape.Equal(shape) || (term.Target == nil) != (term.Kind.Target == spec.NoTarget) {
			t.Fatalf("the term %+v is unsound", term)
		}
	}
}
