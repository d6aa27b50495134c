package build

import (
	"bytes"
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/proxgen/proxgen"
	"github.com/proxgen/proxgen/internal/cli/digest"
	"github.com/proxgen/proxgen/internal/order"
)

// tree holds files by their slash-separated paths.
type tree map[string][]byte

func (files tree) addTo(d digest.Builder) {
	for _, name := range order.Keys(files) {
		d.Print(name)
		d.Bytes(files[name])
	}
}

// write makes dir hold the files. Others may be doing the same, or building from them.
func (files tree) write(dir string) error {
	for name, content := range files {
		path := filepath.Join(dir, filepath.FromSlash(name))
		if present, err := os.ReadFile(path); err == nil && bytes.Equal(present, content) {
			continue
		}
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return err
		}
		f, err := os.CreateTemp(filepath.Dir(path), ".*.tmp")
		if err != nil {
			return err
		}
		_, err = f.Write(content)
		if err = cmp.Or(err, f.Close()); err == nil {
			err = os.Rename(f.Name(), path)
		}
		if err != nil {
			os.Remove(f.Name())
			return err
		}
	}
	return nil
}

// dependent returns the go.mod and go.sum of a module that needs what the files'
// own module does, and that finds the files in the folder dir.
func (files tree) dependent(dir string) tree {
	needs := regexp.MustCompile(`(?m)^(module|tool) .*$`).ReplaceAll(files["go.mod"], nil)
	return tree{
		"go.mod": fmt.Appendf(nil, "module %s\n%s\nrequire %s v0.0.0\n\nreplace %[3]s => %q\n", solverModule, needs, module, dir),
		"go.sum": files["go.sum"],
	}
}

// moduleFiles returns the embedded sources, without their tests.
func moduleFiles() (tree, error) {
	files := tree{}
	err := fs.WalkDir(proxgen.Sources(), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
		case entry.IsDir() && entry.Name() == "testdata":
			err = fs.SkipDir
		case !entry.IsDir() && !strings.HasSuffix(name, "_test.go"):
			files[name], err = fs.ReadFile(proxgen.Sources(), name)
		}
		return err
	})
	return files, err
}
