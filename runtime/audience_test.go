package runtime_test

import (
	"go/parser"
	"go/token"
	"path/filepath"
	"strings"
	"testing"
)

func TestEveryPackageSaysWhomItIsFor(t *testing.T) {
	files, err := filepath.Glob("*/*.go")
	if err != nil || len(files) == 0 {
		t.Fatalf("no sources: %v", err)
	}
	comments := map[string]string{}
	for _, name := range files {
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.PackageClauseOnly|parser.ParseComments)
		if err != nil {
			t.Fatal(err)
		}
		if !strings.HasSuffix(name, "_test.go") {
			comments[filepath.Dir(name)] += file.Doc.Text()
		}
	}
	const people, code = "This package is for people.\n", "This package is for generated code.\n"
	for pkg, text := range comments {
		if strings.Contains(text, people) == strings.Contains(text, code) {
			t.Errorf("the comment of package %s must end in %q or %q", pkg, people, code)
		}
	}
}
