package dataio

import (
	"compress/gzip"
	"encoding/binary"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/proxgen/proxgen/runtime/dataio/internal/number"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// Names labels the rows and columns of a .csv or .tsv file. Any part may be nil.
type Names struct {
	// Columns is the header row. If Rows is set, its first name heads them.
	Columns []string
	// Rows is a first column of text, such as the name of each coefficient.
	Rows []string
	// IDs are columns of text that stand before all others, under their own names.
	IDs []Column[string]
}

// WriteFile writes a through [WriteAtomic], in the format of path's extension,
// which .gz may follow:
//
//   - .npy: float64, in a's shape.
//   - .csv, .tsv: a vector as one column, or a matrix, with the given names. A name
//     that a spreadsheet would run as a formula gets a leading apostrophe.
//   - .png: [h, w] as grey or [h, w, 3] as colour, clipped to [0, 1].
func WriteFile(path string, a matrix.Array[float64], names Names) error {
	if err := CheckWrite(path, a.Shape); err != nil {
		return err
	}
	format := formatOfExtension(path)
	return WriteAtomic(path, func(w io.Writer) error {
		if !strings.HasSuffix(strings.ToLower(path), ".gz") {
			return Write(w, format, a, names)
		}
		z := gzip.NewWriter(w)
		if err := Write(z, format, a, names); err != nil {
			return err
		}
		return z.Close()
	})
}

// CheckWrite reports whether path's extension is a format that WriteFile can
// write an array of this shape in, so that a long solve need not come first.
// A nil shape checks only the extension.
func CheckWrite(path string, shape []int) error {
	if err := checkShape(formatOfExtension(path), shape); err != nil {
		return inFile(path, err)
	}
	return nil
}

func checkShape(f Format, shape []int) error {
	switch {
	case f != NPY && f != CSV && f != TSV && f != PNG:
		return errors.New("an array can be written as .npy, .csv, .tsv or .png")
	case shape == nil || f == NPY:
	case f == PNG && len(shape) != 2 && (len(shape) != 3 || shape[2] != 1 && shape[2] != 3):
		return fmt.Errorf("an image is [height, width] or [height, width, 3], not %v; write .npy instead", shape)
	case f != PNG && len(shape) > 2:
		return fmt.Errorf("a table has one or two axes, not the shape %v; write .npy instead", shape)
	}
	return nil
}

// Write is WriteFile for a stream.
func Write(w io.Writer, f Format, a matrix.Array[float64], names Names) error {
	if n, err := elements(a.Shape...); err != nil || len(a.Shape) == 0 && f != NPY || n != len(a.Data) {
		return fmt.Errorf("%d values do not fill the shape %v", len(a.Data), a.Shape)
	}
	if err := checkShape(f, a.Shape); err != nil {
		return err
	}
	switch f {
	case NPY:
		return writeNPY(w, a)
	case PNG:
		return writePNG(w, a)
	case TSV:
		return writeDelimited(w, a, names, '\t')
	}
	return writeDelimited(w, a, names, ',')
}

func writeNPY(w io.Writer, a matrix.Array[float64]) error {
	var shape []string
	for _, length := range a.Shape {
		shape = append(shape, strconv.Itoa(length))
	}
	if len(shape) == 1 {
		shape[0] += ","
	}
	buffer := npyHeader("'<f8'", "False", "("+strings.Join(shape, ", ")+")")
	for part := range slices.Chunk(a.Data, 1<<13) {
		if _, err := w.Write(buffer); err != nil {
			return err
		}
		buffer = buffer[:0]
		for _, v := range part {
			buffer = binary.LittleEndian.AppendUint64(buffer, math.Float64bits(v))
		}
	}
	_, err := w.Write(buffer)
	return err
}

func writeDelimited(w io.Writer, a matrix.Array[float64], names Names, delimiter rune) error {
	rows, cols := a.Shape[0], 1
	if len(a.Shape) == 2 {
		cols = a.Shape[1]
	}
	if names.Rows != nil && len(names.Rows) != rows {
		return fmt.Errorf("%d names were given for %d rows", len(names.Rows), rows)
	}
	if width := cols + min(1, len(names.Rows)); names.Columns != nil && len(names.Columns) != width {
		return fmt.Errorf("%d names were given for %d columns", len(names.Columns), width)
	}
	out := csv.NewWriter(w)
	out.Comma = delimiter
	var record []string
	for _, id := range names.IDs {
		if len(id.Values) != rows {
			return fmt.Errorf("%d ids were given for %d rows", len(id.Values), rows)
		}
		record = append(record, inert(id.Name))
	}
	for _, name := range names.Columns {
		record = append(record, inert(name))
	}
	if names.Columns != nil {
		if err := out.Write(record); err != nil {
			return err
		}
	}
	for i := range rows {
		record = record[:0]
		for _, id := range names.IDs {
			if cell := id.Values[i]; number.Is([]byte(cell)) {
				record = append(record, cell)
			} else {
				record = append(record, inert(cell))
			}
		}
		if names.Rows != nil {
			record = append(record, inert(names.Rows[i]))
		}
		for _, v := range a.Data[i*cols:][:cols] {
			record = append(record, strconv.FormatFloat(v, 'g', -1, 64))
		}
		if err := out.Write(record); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// inert keeps a name as text in a spreadsheet.
func inert(name string) string {
	if looksLikeFormula(name) {
		return "'" + name
	}
	return name
}

func looksLikeFormula(name string) bool {
	return strings.IndexAny(strings.TrimLeft(name, " \t\r\n"), "=+-@") == 0
}
