// Package dataio reads and writes the files that a solver's data and results
// live in: CSV, TSV and plain numeric text, LIBSVM, Matrix Market, NumPy's .npy
// and .npz, PNG and JPEG, edge lists and groups, gzipped or not.
//
// It reads files as people save them. What is ambiguous is either an [*Error]
// that names the place and the remedy, or a line in [Table.Notes]. Remedies
// name the command line's flags; each is the field of [Options] of that name,
// but --missing is Gaps.
//
// This package is for people.
package dataio

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
)

// ReadFile reads a vector, matrix, array or image. The path "-" is standard
// input, and "data.npz:x" is the array x in data.npz.
func ReadFile(path string, o Options) (*Table, error) {
	return withFile(path, o, Read)
}

// Read is ReadFile for a stream. The name appears in messages, and its
// extension gives the format where the content does not.
func Read(r io.Reader, name string, o Options) (*Table, error) {
	return withSource(r, name, o, readTable)
}

func withFile[T any](path string, o Options, read func(io.Reader, string, Options) (T, error)) (result T, err error) {
	if path == "-" {
		return read(os.Stdin, "standard input", o)
	}
	f, err := os.Open(path)
	if at := strings.LastIndexByte(path, ':'); err != nil && at > 0 && formatOfExtension(path[:at]) == NPZ {
		o.Array = path[at+1:]
		f, err = os.Open(path[:at])
	}
	if err != nil {
		return result, inFile(path, err)
	}
	defer f.Close()
	return read(f, path, o)
}

func withSource[T any](r io.Reader, name string, o Options, read func(*source, *Options) (T, error)) (none T, err error) {
	if err := o.normalize(); err != nil {
		return none, inFile(name, err)
	}
	s, err := openSource(r, name, o.Format)
	if err != nil {
		return none, inFile(name, err)
	}
	result, err := read(s, &o)
	if err != nil {
		return none, inFile(name, err)
	}
	return result, nil
}

var errNoData = errors.New("the file holds no data")

func readTable(s *source, o *Options) (*Table, error) { return readChecked(s, o, nil) }

// readChecked applies check, if not nil, to each cell of a table of text, while
// its line is still known.
func readChecked(s *source, o *Options, check func(float64) error) (*Table, error) {
	t := &Table{Name: s.name, Format: s.format}
	var err error
	switch s.format {
	case NPY:
		err = t.readNPY(s)
	case NPZ:
		err = t.readNPZ(s, o)
	case PNG, JPEG:
		err = t.readImage(s)
	default:
		err = t.readText(s, o, check)
	}
	if err == nil && slices.Contains(t.Shape(), 0) {
		err = fmt.Errorf("%w: its shape is %v", errNoData, t.Shape())
	}
	if err == nil && !t.Format.isDelimited() {
		err = t.keepColumns(o)
	}
	if err != nil {
		return nil, err
	}
	return t, nil
}

func (t *Table) readText(s *source, o *Options, check func(float64) error) error {
	text, err := s.text(o.Encoding, t)
	if err != nil {
		return err
	}
	if o.Format == DetectFormat {
		t.Format = formatOfText(text, t.Format)
	}
	switch t.Format {
	case LIBSVM:
		return t.readLIBSVM(text, o)
	case MatrixMarket:
		return t.readMatrixMarket(text, o)
	}
	if err := checkOctave(text); err != nil {
		return err
	}
	return t.readDelimited(text, o, check)
}
