package generate

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
)

// Apply makes all the changes or none. New content is first written beside its
// place, so that what can still fail after that, a rename, can be undone.
func Apply(changes []Change) (err error) {
	var undo []func() error
	var litter []string
	defer func() {
		for _, path := range litter {
			os.Remove(path)
		}
	}()
	defer func() {
		for _, step := range slices.Backward(undo) {
			if err != nil {
				err = errors.Join(err, step())
			}
		}
	}()
	spare := func(path string) string {
		return filepath.Join(filepath.Dir(path), fmt.Sprintf(".proxgen-%x.tmp", rand.Uint64()))
	}

	staged := make([]string, len(changes))
	for i, c := range changes {
		if c.Action != Create && c.Action != Replace {
			continue
		}
		if err := makeFolder(filepath.Dir(c.Path), &undo); err != nil {
			return err
		}
		staged[i] = spare(c.Path)
		undo = append(undo, func() error { os.Remove(staged[i]); return nil }) // it may have been renamed, or never made
		if err := os.WriteFile(staged[i], c.Content, 0o666); err != nil {
			return cannotWrite(c.Path, err)
		}
	}
	for i, c := range changes {
		if c.Action == Replace || c.Action == Remove {
			backup := spare(c.Path)
			// A link leaves the file in place for a build that runs meanwhile.
			if c.Action == Remove || os.Link(c.Path, backup) != nil {
				if err := os.Rename(c.Path, backup); err != nil {
					return cannotWrite(c.Path, err)
				}
			}
			undo, litter = append(undo, func() error { return os.Rename(backup, c.Path) }), append(litter, backup)
		}
		if staged[i] == "" {
			continue
		}
		if err := os.Rename(staged[i], c.Path); err != nil {
			return cannotWrite(c.Path, err)
		}
		if c.Action == Create {
			undo = append(undo, func() error { return os.Remove(c.Path) })
		}
	}
	return nil
}

func makeFolder(dir string, undo *[]func() error) error {
	if _, err := os.Stat(dir); !errors.Is(err, fs.ErrNotExist) || dir == filepath.Dir(dir) {
		return err
	}
	if err := makeFolder(filepath.Dir(dir), undo); err != nil {
		return err
	}
	if err := os.Mkdir(dir, 0o777); err != nil {
		return err
	}
	*undo = append(*undo, func() error { return os.Remove(dir) })
	return nil
}

// cannotWrite leaves out the temporary name, which would only puzzle.
func cannotWrite(path string, err error) error {
	return fmt.Errorf("cannot write %s: %w; no file was changed", path, errors.Unwrap(err))
}
