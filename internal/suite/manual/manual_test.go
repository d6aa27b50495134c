// Package manual holds the README and the pages under docs against the product.
package manual

import (
	"bytes"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/internal/formula"
	"github.com/proxgen/proxgen/spec"
)

var update = flag.Bool("update", false, "rewrite docs/reference.md")

const root = "../../.."

func must(t *testing.T, err error) {
	if t.Helper(); err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	must(t, err)
	return string(text)
}

// blocks returns a page's code in one language.
func blocks(t *testing.T, page, language string) (code []string) {
	for _, match := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(read(t, root, "docs", page), -1) {
		code = append(code, match[1])
	}
	if len(code) == 0 {
		t.Fatalf("%s has no %s", page, language)
	}
	return code
}

func TestReference(t *testing.T) {
	const head = "# Reference\n\nPrinted from the compiler's own tables by `go test ./internal/suite/manual -run Reference -update`.\n" +
		"[The spec language](language.md) says how the parts fit together.\n\n"
	want := head + spec.Reference(gen.Catalogue())
	if *update {
		must(t, os.WriteFile(filepath.Join(root, "docs", "reference.md"), []byte(want), 0o644))
	}
	if read(t, root, "docs", "reference.md") != want {
		t.Error("docs/reference.md is stale; run go test ./internal/suite/manual -run Reference -update")
	}
}

func TestLanguageExamplesGenerate(t *testing.T) {
	for _, text := range slices.Concat(blocks(t, "language.md", "yaml"), blocks(t, "formulas.md", "yaml"), blocks(t, "cvxpy.md", "yaml")) {
		s, err := gen.Parse("example.yaml", []byte(text))
		must(t, err)
		_, err = gen.Generate(s, gen.Options{})
		must(t, err)
	}
}

func TestFormulasListsEveryFunction(t *testing.T) {
	page := read(t, root, "docs", "formulas.md")
	for _, name := range formula.Functions() {
		if !strings.Contains(page, "`"+name+"(") {
			t.Errorf("docs/formulas.md lacks %s", name)
		}
	}
}

// TestExtending follows docs/extending.md in a copy of the module.
func TestExtending(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil || os.Getenv("PROXGEN_ALL") == "" {
		t.Skip("this rebuilds the compiler by the page's shell commands, which takes a minute; set PROXGEN_ALL=1, as .ci/run does")
	}
	dir := t.TempDir()
	write := func(path, text string) { must(t, os.WriteFile(filepath.Join(dir, path), []byte(text), 0o644)) }
	for _, folder := range []string{"docs", "gen", "internal", "runtime", "spec", "templates"} {
		must(t, os.CopyFS(filepath.Join(dir, folder), os.DirFS(filepath.Join(root, folder))))
	}
	write("go.mod", read(t, root, "go.mod"))
	write("go.sum", read(t, root, "go.sum"))

	page, code := read(t, root, "docs", "extending.md"), blocks(t, "extending.md", "go")
	places := regexp.MustCompile("Add it to `(.*?)`, above `(.*?)`").FindAllStringSubmatch(page, -1)
	for i, file := range regexp.MustCompile("Write `(.*?)`").FindAllStringSubmatch(page, -1) {
		write(file[1], code[2*i])
		naive, above := places[i][1], "\t"+places[i][2]
		write(naive, strings.Replace(read(t, dir, naive), above, code[2*i+1]+above, 1))
	}

	shell := exec.CommandContext(t.Context(), "sh", "-ec", blocks(t, "extending.md", "sh")[0])
	shell.Dir = dir
	output, err := shell.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	passed := []string{"TestProxes/prox_positive_part", "TestOperators/operator_midpoints"}
	for _, name := range []string{"positive_part", "midpoints"} {
		for _, method := range []string{"fista", "vrtos", "newton", "admm", "interior_point"} {
			passed = append(passed, "TestEveryMethodAgrees/"+name+"/"+method+" ")
		}
		if !strings.Contains(read(t, dir, "docs", "reference.md"), name) {
			t.Errorf("the reference lacks %s", name)
		}
	}
	for _, test := range passed {
		if !bytes.Contains(output, []byte("--- PASS: "+test)) {
			t.Errorf("%s did not run\n%s", test, output)
		}
	}
}
