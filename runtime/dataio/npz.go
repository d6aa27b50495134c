package dataio

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/proxgen/proxgen/runtime/matrix"
)

// An archive is the members of an .npz file, by the names that NumPy gives them.
type archive map[string]*zip.File

func openArchive(s *source) (archive, error) {
	file := s.file
	if file == nil {
		data, err := s.all()
		if err != nil {
			return nil, err
		}
		file = io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
	}
	z, err := zip.NewReader(file, file.Size())
	if err != nil {
		return nil, fmt.Errorf("the archive is damaged or cut short (%v)", err)
	}
	a := archive{}
	for _, f := range z.File {
		if name, ok := strings.CutSuffix(f.Name, ".npy"); ok {
			a[name] = f
		} else if strings.HasPrefix(f.Name, "xl/") || f.Name == "content.xml" {
			return nil, errors.New("the file is a spreadsheet workbook; save the sheet as CSV")
		}
	}
	if len(a) == 0 {
		return nil, errors.New("the file is a zip archive without NumPy arrays; unpack it first")
	}
	return a, nil
}

func (a archive) names() []string { return slices.Sorted(maps.Keys(a)) }

// open reads a member's header and hands the rest to read.
func (a archive) open(name string, read func(*npyReader) error) error {
	if a[name] == nil {
		return fmt.Errorf("no array is called %s; the file holds %s", quote(name), listNames(a.names()))
	}
	member, err := a[name].Open()
	if err == nil {
		defer member.Close()
		var r *npyReader
		// The size that the archive gives is only another claim.
		if r, err = openNPY(member, -1); err == nil {
			err = read(r)
		}
	}
	if err != nil {
		return fmt.Errorf("array %s: %w", quote(name), err)
	}
	return nil
}

func (a archive) array(name string) (values *matrix.Array[float64], err error) {
	err = a.open(name, func(r *npyReader) error {
		values, err = r.array()
		return err
	})
	return values, err
}

func (t *Table) readNPZ(s *source, o *Options) error {
	a, err := openArchive(s)
	if err != nil {
		return err
	}
	if o.Array == "" && a["format"] != nil && a["shape"] != nil && a["data"] != nil {
		return t.readSciPy(a)
	}
	labels := ""
	if a[o.Target] != nil && len(a) > 1 {
		labels, o.Target = o.Target, ""
	}
	names := slices.DeleteFunc(a.names(), func(name string) bool { return name == labels })
	if o.Array == "" && len(names) > 1 {
		return fmt.Errorf("the file holds the arrays %s; choose one as FILE.npz:NAME, and any labels with --target NAME", listNames(names))
	}
	if t.Array, err = a.array(cmp.Or(o.Array, names[0])); err != nil || labels == "" {
		return err
	}
	b, err := a.array(labels)
	if err != nil {
		return err
	}
	if rows := t.Array.Shape[0]; len(b.Data) != rows || b.Shape[0] != rows {
		return fmt.Errorf("the labels %s have shape %v, but there are %d rows", quote(labels), b.Shape, rows)
	}
	t.Labels, t.Target = b.Data, labels
	return nil
}
