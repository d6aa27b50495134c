// Package dataio reads and writes the files that a solver's data and results
// live in: CSV, TSV and plain numeric text, LIBSVM, Matrix Market, NumPy's .npy
// and .npz, PNG and JPEG, edge lists and groups, gzipped or not.
//
// It reads files as people save them. What is ambiguous is either an [*Error]
// that names the place and the remedy, or a line in [Table.Notes]. Remedies
// name the command line's flags; each is the field of [Options] of that name.
package dataio

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
)

// ReadFile reads a vector, matrix, array or image. The path "-" is standard input.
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

func readTable(s *source, o *Options) (*Table, error) {
	t := &Table{Name: s.name, Format: s.format}
	var err error
	switch s.format {
	case NPY:
		err = t.readNPY(s)
	default:
		err = t.readText(s, o)
	}
	if err != nil {
		return nil, err
	}
	if slices.Contains(t.Shape(), 0) {
		return nil, fmt.Errorf("%w: its shape is %v", errNoData, t.Shape())
	}
	return t, nil
}

func (t *Table) readText(s *source, o *Options) error {
	text, err := s.text(o.Encoding, t)
	if err != nil {
		return err
	}
	if o.Format == DetectFormat {
		t.Format = formatOfText(text, t.Format)
	}
	if t.Format == LIBSVM {
		return t.readLIBSVM(text, o)
	}
	return t.readPlain(text, o)
}
