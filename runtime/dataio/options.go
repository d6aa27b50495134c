package dataio

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// Options says what a file does not say about itself. The zero value detects
// all that can be detected safely. An option that a format has no use for,
// such as Delimiter for an image, is ignored; those that pick columns never are.
type Options struct {
	// Format overrides the file's extension and content.
	Format Format

	// Target names the column that becomes Table.Labels and leaves the matrix.
	// A column is given by its name, its number counted from 1, or "last".
	Target string
	// Columns keeps only these columns, in this order. "2-5" is a range.
	Columns []string
	// Drop leaves out these columns.
	Drop []string
	// Classes gives text labels their numbers: Classes[k] becomes k, and any
	// other label is an error. Pass a training file's Table.Classes here.
	Classes []string

	// ID names columns that leave the matrix and go to Table.IDs, as text.
	ID []string
	// Extra names columns of numbers, such as weights, that leave the matrix and
	// go to Table.Extra. Each entry is one column.
	Extra []string
	// Categorical names columns whose values are levels, even if they are numbers.
	// See Table.Levels.
	Categorical []string
	// Text makes columns of text categorical, unless nearly all values differ.
	// Otherwise text is an error.
	Text bool
	// Gaps reads a missing value as NaN. Otherwise it is an error.
	Gaps bool
	// EveryRow is for rows to predict. It keeps totals, rows whose first text starts
	// like a comment and, with Gaps, empty rows at the end. Text may all differ.
	EveryRow bool

	// IndexBase is the first index of a LIBSVM, graph or groups file. Pass a
	// training file's Table.IndexBase here.
	IndexBase IndexBase
	// Width is the number of columns of a LIBSVM file; 0 takes the largest index.
	Width int

	// Delimiter separates cells; ' ' stands for any run of spaces and tabs.
	Delimiter rune
	// Decimal is the decimal mark, '.' or ','.
	Decimal rune
	// Header says whether a table's first row names the columns.
	Header Header
	// Encoding names the character set, such as "windows-1251" or "shift_jis".
	Encoding string

	// Array names the member to read from an .npz file that holds several.
	// Target may name another as the labels.
	Array string
}

// Format is a kind of file. A *Format is a flag.Value.
type Format string

// The formats that Read knows. Any of them may be gzipped.
const (
	DetectFormat Format = ""
	LIBSVM       Format = "libsvm"
	CSV          Format = "csv"
	TSV          Format = "tsv"
	Text         Format = "text"
	MatrixMarket Format = "mtx"
	NPY          Format = "npy"
	NPZ          Format = "npz"
	PNG          Format = "png"
	JPEG         Format = "jpeg"
)

// Set takes a format's name or one of its extensions.
func (f *Format) Set(s string) error {
	if known := formatOfExtension("." + s); known != DetectFormat {
		s = string(known)
	} else if strings.EqualFold(s, "txt") {
		s = string(Text)
	}
	return choose(f, s, LIBSVM, CSV, TSV, Text, MatrixMarket, NPY, NPZ, PNG, JPEG)
}

func (f Format) String() string { return string(f) }

// IndexBase is the number that a file counts from. An *IndexBase is a flag.Value.
type IndexBase string

// By default a LIBSVM file counts from 1 unless it holds the index 0, and
// graphs and groups count from 0.
const (
	DetectBase IndexBase = ""
	FromZero   IndexBase = "0"
	FromOne    IndexBase = "1"
)

// Set takes "0", "1" or "auto".
func (b *IndexBase) Set(s string) error { return choose(b, s, FromZero, FromOne) }

func (b IndexBase) String() string { return string(b) }

// Header says whether a table has a row of names. A *Header is a flag.Value.
type Header string

// By default a row of text above columns of numbers is the header.
const (
	DetectHeader Header = ""
	WithHeader   Header = "yes"
	NoHeader     Header = "no"
)

// Set takes "yes", "no" or "auto".
func (h *Header) Set(s string) error { return choose(h, s, WithHeader, NoHeader) }

func (h Header) String() string { return string(h) }

func choose[T ~string](dst *T, s string, choices ...T) error {
	choice := T(strings.ToLower(s))
	if choice == "auto" {
		choice = ""
	}
	if choice != "" && !slices.Contains(choices, choice) {
		return fmt.Errorf("%q is not auto or one of %v", s, choices)
	}
	*dst = choice
	return nil
}

// normalize checks the options and gives each choice its one spelling.
func (o *Options) normalize() error {
	if err := o.Format.Set(string(o.Format)); err != nil {
		return fmt.Errorf("--format: %w", err)
	}
	if err := o.IndexBase.Set(string(o.IndexBase)); err != nil {
		return fmt.Errorf("--index-base: %w", err)
	}
	if err := o.Header.Set(string(o.Header)); err != nil {
		return fmt.Errorf("--header: %w", err)
	}
	switch {
	case o.Width < 0 || o.Width > maxAxis:
		return fmt.Errorf("--width %d is outside 0 to %d", o.Width, maxAxis)
	case o.Decimal != 0 && o.Decimal != '.' && o.Decimal != ',':
		return fmt.Errorf("--decimal %q is neither '.' nor ','", o.Decimal)
	case o.Delimiter != 0 && !canDelimit(o.Delimiter):
		return fmt.Errorf("--delimiter %q cannot separate numbers; use a mark such as ',' ';' '|' or a tab", o.Delimiter)
	}
	return nil
}

func canDelimit(c rune) bool {
	return c > 0 && c <= unicode.MaxASCII && !unicode.IsLetter(c) && !unicode.IsDigit(c) && !strings.ContainsRune("\"\r\n.+-", c)
}

func (o *Options) selectsColumns() bool {
	return o.Target != "" || len(o.Columns) > 0 || len(o.Drop) > 0 || len(o.ID) > 0 || len(o.Extra) > 0 || len(o.Categorical) > 0
}
