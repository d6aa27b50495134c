package dataset

import (
	"archive/zip"
	"bufio"
	"bytes"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/proxgen/proxgen/runtime/dataio"
)

// A SheetReader turns a sheet of a workbook, by default its first, into CSV with a line for each row.
type SheetReader func(workbook []byte, sheet string) (csv []byte, notes []string, err error)

// Source is a file of data, perhaps a sheet of a workbook.
type Source struct {
	path    string
	name    string    // of a stream, or of content
	stream  io.Reader // if the file is not a regular one
	content []byte    // if it is held in memory
	isSheet bool
}

var sheetOfWorkbook = regexp.MustCompile(`(?i)^(.*\.xl[st][xm]):([^:]*)$`)

// Open finds out what path is. With again, the source can be read more than once.
func Open(path string, again bool, sheets SheetReader, note func(string)) (*Source, error) {
	s, file, sheet := &Source{path: path, name: path}, path, ""
	if _, err := os.Stat(path); err != nil {
		if m := sheetOfWorkbook.FindStringSubmatch(path); m != nil {
			file, sheet = m[1], m[2]
		}
	}
	f, err := os.Stdin, error(nil)
	if path == "-" {
		s.name = "standard input"
	} else if f, err = os.Open(file); err != nil && file == path {
		return s, nil // the readers know more ways to write a path, and word the error
	} else if err != nil {
		return nil, err
	}
	if err = s.look(f, again); f != os.Stdin && s.stream == nil {
		f.Close()
	}
	switch {
	case err != nil:
		return nil, fmt.Errorf("%s: %w", s.name, err)
	case !isWorkbook(bytes.NewReader(s.content), int64(len(s.content))):
		s.path = file
		return s, nil
	}
	if sheets == nil {
		return nil, fmt.Errorf("%s: the file is a workbook; save the sheet as CSV", s.name)
	}
	var notes []string
	if s.content, notes, err = sheets(s.content, sheet); err != nil {
		return nil, fmt.Errorf("%s: %w", s.name, err)
	}
	for _, line := range notes {
		note(s.name + ": " + line)
	}
	s.isSheet = true
	return s, nil
}

// look holds the file in memory if it may be a workbook, or if it is to be read again and cannot be.
func (s *Source) look(f *os.File, again bool) (err error) {
	var rest io.Reader = f
	if info, err := f.Stat(); err != nil || info.IsDir() {
		return nil
	} else if info.Mode().IsRegular() {
		if !isWorkbook(f, info.Size()) && !(again && f == os.Stdin) {
			return nil
		}
	} else {
		stream := bufio.NewReader(f)
		if head, _ := stream.Peek(len(zipSignature)); string(head) != zipSignature && !again {
			s.stream = stream
			return nil
		}
		rest = stream
	}
	s.content, err = io.ReadAll(rest)
	return err
}

const zipSignature = "PK\x03\x04"

func isWorkbook(r io.ReaderAt, size int64) bool {
	head := make([]byte, len(zipSignature))
	if _, err := r.ReadAt(head, 0); err != nil || string(head) != zipSignature {
		return false
	}
	z, _ := zip.NewReader(r, size) // the reader of arrays tells of damage
	return z != nil && slices.ContainsFunc(z.File, func(f *zip.File) bool {
		name := strings.ReplaceAll(f.Name, `\`, "/")
		return strings.HasPrefix(name, "xl/workbook") && strings.HasSuffix(name, ".xml")
	})
}

// Read reads the source as a table or an array.
func (s *Source) Read(o dataio.Options) (*dataio.Table, error) {
	return readWith(s, o, dataio.ReadFile, dataio.Read)
}

func readWith[T any](s *Source, o dataio.Options,
	fromFile func(string, dataio.Options) (T, error), fromStream func(io.Reader, string, dataio.Options) (T, error),
) (T, error) {
	if s.isSheet {
		o.Format, o.Delimiter, o.Decimal, o.Encoding = dataio.CSV, ',', '.', ""
	}
	switch {
	case s.content != nil:
		return fromStream(bytes.NewReader(s.content), s.name, o)
	case s.stream != nil:
		return fromStream(s.stream, s.name, o)
	}
	return fromFile(s.path, o)
}
