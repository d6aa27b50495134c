package dataio

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/proxgen/proxgen/runtime/internal/pages"
	"github.com/proxgen/proxgen/runtime/matrix"
)

const npyMagic = "\x93NUMPY"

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
	case string(lead[:6]) != npyMagic:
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
	if size >= 0 {
		size -= int64(used) + length
	}
	reader := &npyReader{r: r, left: size}
	return reader, reader.parseHeader(string(dictionary))
}

var npyEntry = regexp.MustCompile(`['"](descr|fortran_order|shape)['"]\s*:\s*('[<>|=]?\w+(?:\[\w+\])?'|"[<>|=]?\w+"|True|False|\([0-9L, ]*\))`)

// parseHeader takes the entries in any order and spacing, since other writers do not keep NumPy's.
func (r *npyReader) parseHeader(dictionary string) error {
	entries := map[string]string{}
	for _, match := range npyEntry.FindAllStringSubmatch(dictionary, -1) {
		entries[match[1]] = match[2]
	}
	if entries["descr"] == "" && strings.Contains(dictionary, "[(") {
		return errors.New("the array has named fields; save a plain array of numbers")
	}
	damaged := fmt.Errorf("the .npy header is damaged: %s", quote([]byte(dictionary)))
	fortran, err := strconv.ParseBool(entries["fortran_order"])
	shape, isTuple := strings.CutPrefix(entries["shape"], "(")
	if err != nil || !isTuple || entries["descr"] == "" {
		return damaged
	}
	r.descr, r.fortran = strings.Trim(entries["descr"], `'"`), fortran
	if shape = strings.TrimRight(shape, ", )"); shape == "" {
		return nil
	}
	for axis := range strings.SplitSeq(shape, ",") {
		length, err := strconv.Atoi(strings.TrimSuffix(strings.TrimSpace(axis), "L")) // as Python 2 wrote them
		if err != nil {
			return damaged
		}
		r.shape = append(r.shape, length)
	}
	return nil
}

// npyHeader returns a version 1 header, padded to a multiple of 64 bytes.
func npyHeader(descr, fortran, shape string) []byte {
	dictionary := fmt.Sprintf("{'descr': %s, 'fortran_order': %s, 'shape': %s, }", descr, fortran, shape)
	dictionary += strings.Repeat(" ", 63-(10+len(dictionary))%64) + "\n"
	header := append([]byte(npyMagic), 1, 0)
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
