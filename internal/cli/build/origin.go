package build

import (
	"bytes"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"strings"
)

// origin returns the folder that this proxgen was compiled from. While the sources there are the
// embedded ones, a build that uses them finds much of the runtime in Go's cache already.
func origin() string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.FromSlash(strings.TrimSuffix(path.Dir(file), "/internal/cli/build"))
}

// liesIn reports whether dir holds the files as they are, and nothing beside them that a build would use.
func (files tree) liesIn(dir string) bool {
	if !filepath.IsAbs(dir) { // as after -trimpath
		return false
	}
	disk, folders := os.DirFS(dir), map[string]bool{}
	for name, content := range files {
		if present, err := fs.ReadFile(disk, name); err != nil || !bytes.Equal(present, content) {
			return false
		}
		folders[path.Dir(name)] = true
	}
	delete(folders, ".") // which is no package of a build
	for folder := range folders {
		entries, err := fs.ReadDir(disk, folder)
		if err != nil {
			return false
		}
		for _, e := range entries {
			if _, known := files[path.Join(folder, e.Name())]; !known && !e.IsDir() && !strings.HasSuffix(e.Name(), "_test.go") {
				return false
			}
		}
	}
	return true
}
