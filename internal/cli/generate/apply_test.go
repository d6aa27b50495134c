package generate

import (
	"io/fs"
	"os"
	"path/filepath"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"
)

func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	all := map[string]string{}
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, _ fs.DirEntry, err error) error {
		content, _ := os.ReadFile(filepath.Join(dir, name)) // a folder has none
		all[name] = string(content)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return all
}

func TestApplyMakesAllChangesOrNone(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, fstest.MapFS{"stale": {Data: []byte("old")}, "left": {Data: []byte("over")}, "full/file": {Data: []byte("kept")}}); err != nil {
		t.Fatal(err)
	}
	change := func(a Action, name string) Change {
		return Change{Action: a, Path: filepath.Join(dir, name), Content: []byte("new")}
	}
	good := []Change{change(Replace, "stale"), change(Remove, "left"), change(Create, "deep/er/made"), change(Doubt, "full/file")}
	before := contents(t, dir)
	for when, bad := range map[string]Change{
		"writing":  change(Create, "full/file/below"),
		"renaming": change(Create, "full"),
		"removing": change(Remove, "absent"),
	} {
		if Apply(append(good[:len(good):len(good)], bad)) == nil {
			t.Errorf("%s did not fail", when)
		}
		if diff := cmp.Diff(before, contents(t, dir)); diff != "" {
			t.Fatalf("a failure in %s changed the folder:\n%s", when, diff)
		}
	}
	if err := Apply(good); err != nil {
		t.Fatal(err)
	}
	want := map[string]string{".": "", "stale": "new", "deep": "", "deep/er": "", "deep/er/made": "new", "full": "", "full/file": "kept"}
	if diff := cmp.Diff(want, contents(t, dir)); diff != "" {
		t.Error(diff)
	}
}
