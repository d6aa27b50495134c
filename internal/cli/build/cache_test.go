package build

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestPruneRemovesOnlyOldEntriesOfItsOwn(t *testing.T) {
	const day = 24 * time.Hour
	type entry struct {
		age  time.Duration
		kept bool
	}
	name := func(prefix string, i int) string { return fmt.Sprintf("%s%032x", prefix, i) }
	entries := map[string]entry{
		name(recipePrefix, 1):             {29 * day, true},
		name(recipePrefix, 2):             {31 * day, false},
		name(programPrefix, 1000):         {31 * day, false},
		"build-12/go.mod":                 {time.Minute, true},
		name(sourcePrefix, 1) + "/go.mod": {29 * day, true},
		name(sourcePrefix, 2) + "/go.mod": {31 * day, false},
		"build-13/go.mod":                 {day, false},
		"build-2024/thesis.tex":           {400 * day, true},
		"solver-notes.txt":                {400 * day, true},
	}
	for i := range keepPrograms + 3 {
		entries[name(programPrefix, i)] = entry{day + time.Duration(i)*time.Minute, i < keepPrograms}
	}
	c := &Cache{t.TempDir()}
	for path, e := range entries {
		top, _, _ := strings.Cut(path, "/")
		if err := (tree{path: []byte("module " + solverModule)}).write(c.dir); err != nil {
			t.Fatal(err)
		}
		if err := os.Chtimes(filepath.Join(c.dir, top), time.Time{}, time.Now().Add(-e.age)); err != nil {
			t.Fatal(err)
		}
	}
	used := name(programPrefix, keepPrograms+1)
	touch(filepath.Join(c.dir, used))
	entries[used], entries[name(programPrefix, keepPrograms-1)] = entry{kept: true}, entry{kept: false}

	c.prune()
	for path, e := range entries {
		if _, err := os.Stat(filepath.Join(c.dir, path)); (err == nil) != e.kept {
			t.Errorf("%s: kept is %v, want %v", path, err == nil, e.kept)
		}
	}
}

func TestTestsAreNotPartOfABuild(t *testing.T) {
	files, err := moduleFiles()
	if err != nil || files["go.mod"] == nil || files["runtime/solver/solver.go"] == nil {
		t.Fatalf("the sources are not all there (error %v)", err)
	}
	for name := range files {
		if strings.HasSuffix(name, "_test.go") || strings.Contains(name, "testdata") {
			t.Errorf("%s is among the sources", name)
		}
	}
}

func TestOnlyUnchangedSourcesAreUsedInPlace(t *testing.T) {
	files := tree{"go.mod": []byte("module m"), "a/a.go": []byte("package a")}
	for name, usable := range map[string]bool{"a/a_test.go": true, "README.md": true, "a/a.go": false, "a/b.go": false, "a/a.s": false} {
		dir := t.TempDir()
		if files.liesIn(dir) {
			t.Error("an empty folder passes")
		}
		if err := cmp.Or(files.write(dir), tree{name: []byte("other")}.write(dir)); err != nil {
			t.Fatal(err)
		}
		if got := files.liesIn(dir); got != usable {
			t.Errorf("with other text in %s: %t, want %t", name, got, usable)
		}
	}
}
