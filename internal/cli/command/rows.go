package command

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/proxgen/proxgen/internal/cli/result"
	"github.com/proxgen/proxgen/runtime/dataio"
)

// readRows reads the model's columns: by name if both sides have names, else by place.
func (c *Console) readRows(file string, given dataio.Options, saved *result.Saved) (t *dataio.Table, err error) {
	read := func(o dataio.Options) (*dataio.Table, error) { return dataio.ReadFile(file, o) }
	if info, err := os.Stat(file); file == "-" || err == nil && !info.Mode().IsRegular() {
		if read, err = rereadable(file); err != nil {
			return nil, err
		}
	}
	m := saved.Model
	if given.IndexBase == dataio.DetectBase {
		given.IndexBase = m.IndexBase
	}
	picked := given.Columns != nil || given.Drop != nil
	if given.Width == 0 && !picked {
		given.Width = saved.Shape[0]
	}
	if given.Target != "" {
		given.Classes = m.Classes
	}
	defer func() {
		for i := 0; err == nil && i < len(t.Notes); i++ {
			c.Notef("%s", t.Notes[i])
		}
	}()
	if m.Columns == nil || given.Columns != nil {
		return read(given)
	}

	named := given
	named.Columns = m.Columns
	if labelled := named; given.Target == "" && m.Target != "" {
		labelled.Target, labelled.Classes = m.Target, m.Classes
		if t, err = read(labelled); err == nil && t.Columns != nil && strings.EqualFold(t.Target, m.Target) {
			return t, checkNames(t, m.Columns)
		}
	}
	if t, err = read(named); err == nil && t.Columns != nil {
		return t, checkNames(t, m.Columns)
	}
	plain, errPlain := read(given)
	switch {
	case errPlain == nil && slices.Equal(plain.Columns, m.Columns): // names that repeat cannot be looked up
		return plain, nil
	case errPlain == nil && plain.Columns == nil:
		c.Notef("%s has no header, so its columns are taken in the model's order", plain.Name)
		return plain, nil
	case err == nil:
		return nil, errPlain
	}
	return nil, errors.New(strings.Replace(err.Error(), "--columns: ", "a column of the model is missing: ", 1))
}

// checkNames refuses a name such as 3 that the reader took for a place.
func checkNames(t *dataio.Table, wanted []string) error {
	for j, name := range wanted {
		first, _, _ := strings.Cut(name, "-")
		if _, err := strconv.Atoi(first); (err == nil || first == "last") && (j >= len(t.Columns) || !strings.EqualFold(t.Columns[j], name)) {
			return fmt.Errorf("%s: a column of the model is missing: no column is called %q", t.Name, name)
		}
	}
	return nil
}

// rereadable holds a stream in memory, so that it can be read in several ways.
func rereadable(file string) (read func(dataio.Options) (*dataio.Table, error), err error) {
	var content []byte
	if file == "-" {
		file = "standard input"
		content, err = io.ReadAll(os.Stdin)
	} else {
		content, err = os.ReadFile(file)
	}
	return func(o dataio.Options) (*dataio.Table, error) { return dataio.Read(bytes.NewReader(content), file, o) }, err
}
