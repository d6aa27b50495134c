// Package programfile reads linear, quadratic and conic programs from the field's
// standard files: MPS and QPS, sparse SDPA, and CBF.
package programfile

import (
	"bufio"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/proxgen/proxgen/runtime/dataio"
)

// Format is a kind of file.
type Format uint8

// The formats.
const (
	Unknown Format = iota
	MPS            // and QPS
	SDPA
	CBF
)

// Read reads the file at path, gzipped or not; "-" is standard input. The
// extension gives the format, or else the content. An error is a *dataio.Error.
func Read(path string) (*File, error) {
	text, err := dataio.ReadText(path)
	if err != nil {
		return nil, err
	}
	format := formatOfName(path)
	if format == Unknown {
		format = formatOfText(string(text[:min(len(text), headLength)]))
	}
	f, err := Parse(string(text), format)
	if placed := (*dataio.Error)(nil); errors.As(err, &placed) {
		if placed.File = path; path == "-" {
			placed.File = "standard input"
		}
	}
	return f, err
}

// Parse reads text whose lines end in "\n". An error is a *dataio.Error without the file's name.
func Parse(text string, format Format) (*File, error) {
	switch format {
	case MPS:
		return parseMPS(text)
	case SDPA:
		return parseSDPA(text)
	case CBF:
		return parseCBF(text)
	}
	return nil, faultAt(0, "it does not start like an MPS, QPS, SDPA or CBF file")
}

// Is reports whether path names a program rather than a spec. It reads from
// regular files only, since a pipe cannot be read twice.
func Is(path string) bool {
	if path == "-" || formatOfName(path) != Unknown {
		return true
	}
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || extension(path) == ".yaml" || extension(path) == ".yml" {
		return false
	}
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer f.Close()
	stored := bufio.NewReader(f)
	var text io.Reader = stored
	if magic, _ := stored.Peek(2); string(magic) == "\x1f\x8b" {
		if text, err = gzip.NewReader(stored); err != nil {
			return false
		}
	}
	head, _ := io.ReadAll(io.LimitReader(text, headLength))
	return formatOfText(strings.TrimPrefix(string(head), "\ufeff")) != Unknown
}

// headLength is enough bytes to get past the comments that open a file.
const headLength = 1 << 16

func extension(path string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz"))
}

func formatOfName(path string) Format {
	switch extension(path) {
	case ".mps", ".qps", ".fmps", ".sif":
		return MPS
	case ".dat-s", ".sdpa":
		return SDPA
	case ".cbf":
		return CBF
	}
	return Unknown
}

var (
	startsMPS  = regexp.MustCompile(`^(NAME|ROWS|OBJSENSE)(\s+[^:\s]|$)`)
	startsSDPA = regexp.MustCompile(`^\d+\s*($|=|\s[a-zA-Z])`)
)

func formatOfText(head string) Format {
	l := lines{rest: head, comments: `*#"`}
	if !l.next() {
		return Unknown
	}
	switch first := strings.TrimSpace(l.text); {
	case startsMPS.MatchString(first):
		return MPS
	case first == "VER":
		return CBF
	case startsSDPA.MatchString(first):
		return SDPA
	}
	return Unknown
}
