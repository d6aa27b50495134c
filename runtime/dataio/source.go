package dataio

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/proxgen/proxgen/runtime/dataio/internal/charset"
	"github.com/proxgen/proxgen/runtime/internal/pages"
)

// A source is a file's bytes, after any gzip.
type source struct {
	*bufio.Reader
	name   string
	format Format            // DetectFormat for text of a kind not yet known
	file   *io.SectionReader // the same bytes, if they lie in a regular file
	stored *countingReader   // the bytes before any gzip is undone
}

type countingReader struct {
	r     io.Reader
	count int64
}

func (c *countingReader) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.count += int64(n)
	return n, err
}

func openSource(r io.Reader, name string, stated Format) (*source, error) {
	s := &source{name: name, file: restOfFile(r), stored: &countingReader{r: r}}
	s.Reader = bufio.NewReaderSize(s.stored, 1<<16)
	head, err := s.head()
	// Twice, since a server or a script may compress a file that already is.
	for layer := 0; err == nil && layer < 2 && bytes.HasPrefix(head, []byte("\x1f\x8b")); layer++ {
		z, zerr := gzip.NewReader(s.Reader)
		if zerr != nil {
			return nil, damagedGzip(zerr)
		}
		s.Reader, s.file = bufio.NewReaderSize(gzipReader{z}, 1<<16), nil
		head, err = s.head()
	}
	if err != nil {
		return nil, err
	}
	if len(head) == 0 {
		return nil, errors.New("the file is empty")
	}
	s.format, err = formatOfFile(head, name, stated)
	return s, err
}

func (s *source) head() ([]byte, error) {
	head, err := s.Peek(512)
	if err == io.EOF {
		err = nil
	}
	return head, err
}

func restOfFile(r io.Reader) *io.SectionReader {
	f, ok := r.(*os.File)
	if !ok {
		return nil
	}
	info, err := f.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	at, err := f.Seek(0, io.SeekCurrent)
	if err != nil || at >= info.Size() {
		return nil
	}
	return io.NewSectionReader(f, at, info.Size()-at)
}

// gzipReader tells a damaged archive from a short file inside a sound one.
type gzipReader struct{ z *gzip.Reader }

func (g gzipReader) Read(p []byte) (int, error) {
	n, err := g.z.Read(p)
	if err != nil && err != io.EOF {
		err = damagedGzip(err)
	}
	return n, err
}

func damagedGzip(err error) error {
	return fmt.Errorf("the gzip data is damaged or cut short (%v)", err)
}

// all reads to the end.
func (s *source) all() ([]byte, error) {
	var data []byte
	room := int64(1 << 16)
	if s.file != nil {
		room = s.file.Size() + 1
	}
	for ; ; room = int64(len(data)) {
		if size := int64(len(data)); size >= freelyExpanded && size/maxExpansion > s.stored.count {
			return nil, fmt.Errorf("the gzip data expands more than %d times, to %d MiB or more; if that is meant, unpack it first", maxExpansion, freelyExpanded>>20)
		}
		// The values that the bytes become need about as much again.
		if err := checkMemory("reading the file", 2*(float64(len(data))+float64(room))); err != nil {
			return nil, err
		}
		data = append(pages.Make[byte](len(data) + int(room))[:0], data...)
		for len(data) < cap(data) {
			n, err := s.Read(data[len(data):cap(data)])
			data = data[:len(data)+n]
			if err == io.EOF {
				return data, nil
			} else if err != nil {
				return nil, err
			}
		}
	}
}

// text reads to the end and returns UTF-8 in which every line ends in "\n".
// A guessed encoding is noted in t.
func (s *source) text(encoding string, t *Table) ([]byte, error) {
	if head, _ := s.head(); encoding == "" && charset.IsBinary(head) {
		return nil, errors.New("the file holds NUL characters, so it is not text, and it is not .npy, .npz, PNG, JPEG or gzip")
	}
	data, err := s.all()
	if err != nil {
		return nil, err
	}
	text, guessed, err := charset.Decode(data, encoding)
	if guessed {
		t.note("text that is not UTF-8 was read as windows-1252; if names look wrong, state --encoding")
	}
	return text, err
}
