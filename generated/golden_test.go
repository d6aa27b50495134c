package generated_test

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/proxgen/proxgen/gen"
)

var update = flag.Bool("update", false, "rewrite the gallery's generated files")

// TestGolden holds each gallery entry against what the compiler makes of its spec.
// The entries' own tests show that the code is right.
func TestGolden(t *testing.T) {
	specs, err := filepath.Glob("*/*.yaml")
	if err != nil || len(specs) == 0 {
		t.Fatalf("no specs: %v", err)
	}
	for _, path := range specs {
		dir := filepath.Dir(path)
		t.Run(dir, func(t *testing.T) {
			want, have := generate(t, path), checkedIn(t, dir)
			if !*update {
				if diff := cmp.Diff(want, have); diff != "" {
					t.Errorf("stale; run go test ./generated -update\n%.2000s", diff)
				}
				return
			}
			for name := range have {
				check(t, os.Remove(filepath.Join(dir, name)))
			}
			for name, content := range want {
				check(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o644))
			}
		})
	}
}

func generate(t *testing.T, path string) map[string]string {
	source, err := os.ReadFile(path)
	check(t, err)
	s, err := gen.Parse(path, source)
	check(t, err)
	files, err := gen.Generate(s, gen.Options{Package: strings.ReplaceAll(filepath.Dir(path), "_", "")})
	check(t, err)
	contents := map[string]string{}
	for _, f := range files {
		contents[f.Name] = string(f.Content)
	}
	return contents
}

func checkedIn(t *testing.T, dir string) map[string]string {
	entries, err := os.ReadDir(dir)
	check(t, err)
	contents := map[string]string{}
	for _, entry := range entries {
		if entry.IsDir() {
			continue
		}
		content, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		check(t, err)
		if _, generated := gen.SourceOf(content); generated {
			contents[entry.Name()] = string(content)
		}
	}
	return contents
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
