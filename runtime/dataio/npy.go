package dataio

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"codeberg.org/sbinet/npyio/npy"

	"github.com/proxgen/proxgen/runtime/internal/pages"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// maxNPYHeader is far above the hundred or so bytes that an array of numbers needs.
const maxNPYHeader = 1 << 16

// An npyReader is an .npy stream whose header has been read.
type npyReader struct {
	r       io.Reader
	left    int64 // the bytes after the header, or -1 if not known
	descr   string
	fortran bool
	shape   []int
}

func (t *Table) readNPY(s *source) error {
	size := int64(-1)
	if s.file != nil {
		size = s.file.Size()
	}
	r, err := openNPY(s, size)
	if err != nil {
		return err
	}
	t.Array, err = r.array()
	return err
}

// openNPY reads the header of a stream of size bytes, or -1 if not known.
func openNPY(r io.Reader, size int64) (*npyReader, error) {
	var lead [12]byte
	if _, err := io.ReadFull(r, lead[:10]); err != nil {
		return nil, cutShort(err)
	}
	used, length := 10, int64(binary.LittleEndian.Uint16(lead[8:]))
	switch major := lead[6]; {
	case [6]byte(lead[:6]) != npy.Magic:
		return nil, errors.New("the content is not .npy")
	case major == 2 || major == 3:
		if _, err := io.ReadFull(r, lead[10:]); err != nil {
			return nil, cutShort(err)
		}
		used, length = 12, int64(binary.LittleEndian.Uint32(lead[8:]))
	case major != 1:
		return nil, fmt.Errorf("version %d of the .npy format is not known", major)
	}
	if length > maxNPYHeader {
		return nil, fmt.Errorf("the .npy header claims %d bytes; the limit is %d", length, maxNPYHeader)
	}
	dictionary := make([]byte, length)
	if _, err := io.ReadFull(r, dictionary); err != nil {
		return nil, cutShort(err)
	}
	header, err := parseNPYHeader(dictionary)
	if err != nil {
		return nil, err
	}
	if size >= 0 {
		size -= int64(used) + length
	}
	d := header.Descr
	return &npyReader{r: r, left: size, descr: strings.Trim(d.Type, `'"`), fortran: d.Fortran, shape: d.Shape}, nil
}

var npyEntry = regexp.MustCompile(`['"](descr|fortran_order|shape)['"]\s*:\s*('[<>|=]?\w+(?:\[\w+\])?'|"[<>|=]?\w+"|True|False|\([0-9L, ]*\))`)

// parseNPYHeader gives npyio the dictionary in NumPy's own layout: it relies on
// that order and spacing, which other writers and damaged files do not keep.
func parseNPYHeader(dictionary []byte) (npy.Header, error) {
	entries := map[string][]byte{}
	for _, match := range npyEntry.FindAllSubmatch(dictionary, -1) {
		entries[string(match[1])] = match[2]
	}
	if entries["descr"] == nil && bytes.Contains(dictionary, []byte("[(")) {
		return npy.Header{}, errors.New("the array has named fields; save a plain array of numbers")
	}
	if len(entries) == 3 && entries["shape"][0] == '(' {
		shape := bytes.ReplaceAll(entries["shape"], []byte("L"), nil) // as Python 2 wrote them
		r, err := npy.NewReader(bytes.NewReader(npyHeader(string(entries["descr"]), string(entries["fortran_order"]), string(shape))))
		if err == nil {
			return r.Header, nil
		}
	}
	return npy.Header{}, fmt.Errorf("the .npy header is damaged: %s", quote(dictionary))
}

// npyHeader returns a version 1 header, padded to a multiple of 64 bytes.
func npyHeader(descr, fortran, shape string) []byte {
	dictionary := fmt.Sprintf("{'descr': %s, 'fortran_order': %s, 'shape': %s, }", descr, fortran, shape)
	dictionary += strings.Repeat(" ", 63-(10+len(dictionary))%64) + "\n"
	header := append([]byte(string(npy.Magic[:])), 1, 0)
	return append(binary.LittleEndian.AppendUint16(header, uint16(len(dictionary))), dictionary...)
}

func cutShort(err error) error {
	if err == io.EOF || err == io.ErrUnexpectedEOF {
		return errors.New("the file is cut short: it holds less than its header claims")
	}
	return err
}

// array reads the values into one row-major array. A scalar is a vector of one.
func (r *npyReader) array() (*matrix.Array[float64], error) {
	shape := r.shape
	if len(shape) > 3 {
		return nil, fmt.Errorf("the array has %d axes; the limit is 3", len(shape))
	} else if len(shape) == 0 {
		shape = []int{1}
	}
	kind, err := parseDtype(r.descr)
	if err != nil {
		return nil, err
	}
	n, err := elements(shape...)
	if err != nil {
		return nil, err
	}
	if err := r.expect(int64(n) * int64(kind.size)); err != nil {
		return nil, err
	}
	data := pages.Make[float64](n)
	if r.fortran && len(shape) > 1 && n > 0 {
		err = kind.readTransposed(data, r.r, shape)
	} else {
		err = kind.read(data, r.r)
	}
	if err != nil {
		return nil, cutShort(err)
	}
	// Reading to the end also verifies an archive's checksum.
	if _, err := io.ReadFull(r.r, make([]byte, 1)); err == nil {
		return nil, errors.New("more bytes follow the array than its header accounts for; save one array a file")
	} else if err != io.EOF {
		return nil, err
	}
	return &matrix.Array[float64]{Shape: shape, Data: data}, nil
}

// expect looks for evidence of the bytes that the header claims, before they
// are allocated: the file's size, or else the arrival of the first sixteenth.
func (r *npyReader) expect(size int64) error {
	if r.left >= 0 {
		if r.left < size {
			return fmt.Errorf("the file is cut short: shape %v needs %d bytes, and %d are there", r.shape, size, r.left)
		}
		return nil
	}
	var first bytes.Buffer
	if _, err := io.CopyN(&first, r.r, size/16); err != nil {
		return cutShort(err)
	}
	r.r = io.MultiReader(&first, r.r)
	return nil
}
