package result

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/proxgen/proxgen/runtime/dataio"
	"github.com/proxgen/proxgen/spec"
)

// dualPrefix starts the name of a constraint's multipliers.
const dualPrefix = "dual."

// Target is one --out.
type Target struct {
	File  string
	Array string // the name of the one array to write; empty if the file's format decides
}

func isJSON(file string) bool { return strings.EqualFold(filepath.Ext(file), ".json") }

func isNPZ(file string) bool { return strings.EqualFold(filepath.Ext(file), ".npz") }

func isTable(file string) bool {
	return slices.Contains([]string{".csv", ".tsv"}, filepath.Ext(strings.TrimSuffix(strings.ToLower(file), ".gz")))
}

// holdsAll reports whether a file of this name takes every array of an answer.
func holdsAll(file string) bool { return isJSON(file) || isNPZ(file) }

// parseTarget reads FILE, or NAME=FILE for one of the names.
func parseTarget(flag string, names []string) (Target, error) {
	name, file, found := strings.Cut(flag, "=")
	switch {
	case !found || strings.ContainsAny(name, `/\`):
		return Target{File: flag}, nil
	case !slices.Contains(names, name):
		return Target{}, fmt.Errorf("%s: the answer has no %s, only %s", flag, name, listed(names))
	case holdsAll(file):
		return Target{}, fmt.Errorf("%s: one array is written as .npy, .csv or .tsv; .npz and .json take all, without a name", flag)
	}
	return Target{file, name}, nil
}

// ParseTarget reads one --out of a spec's solve or path, and checks what it can without the data.
func ParseTarget(flag string, s *spec.Spec, isPath bool) (t Target, err error) {
	var names []string
	for _, v := range Variables(s, func(spec.Shape) []int { return nil }) {
		names = append(names, v.Name)
	}
	for _, d := range s.Duals {
		names = append(names, dualPrefix+d.Name)
	}
	name, _, _ := strings.Cut(flag, "=")
	if len(s.Blocks) == 0 && !slices.Contains(names, name) && !strings.HasPrefix(name, dualPrefix) {
		t.File = flag // scripts for a spec of terms may write to files such as l1=0.1.npy
	} else if t, err = parseTarget(flag, names); err != nil {
		return t, err
	}
	switch {
	case isPath && strings.HasPrefix(t.Array, dualPrefix):
		return t, fmt.Errorf("%s: a path keeps no multipliers; solve at one value with --set", flag)
	case holdsAll(t.File):
	case dataio.CheckWrite(t.File, nil) != nil:
		return t, fmt.Errorf("%s: a result can be written as .npy, .npz, .csv, .tsv, .json or .png", t.File)
	case isPath && dataio.CheckWrite(t.File, []int{1}) != nil:
		return t, fmt.Errorf("%s: a path can be written as .npy, .npz, .csv, .tsv or .json, and drawn with --plot", t.File)
	}
	return t, nil
}

// listed joins the first few names.
func listed(names []string) string {
	const most = 8
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}
