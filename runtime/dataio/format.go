package dataio

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
)

func formatOfExtension(name string) Format {
	switch filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz")) {
	case ".svm", ".libsvm", ".svmlight":
		return LIBSVM
	case ".csv":
		return CSV
	case ".tsv", ".tab":
		return TSV
	case ".mtx", ".mm":
		return MatrixMarket
	case ".npy":
		return NPY
	case ".npz":
		return NPZ
	case ".png":
		return PNG
	case ".jpg", ".jpeg":
		return JPEG
	}
	return DetectFormat
}

func (f Format) isBinary() bool { return f == NPY || f == NPZ || f == PNG || f == JPEG }

func (f Format) isDelimited() bool { return f == CSV || f == TSV || f == Text }

// formatOfFile trusts a binary format's signature over the file's name.
func formatOfFile(head []byte, name string, stated Format) (Format, error) {
	signed, err := formatOfSignature(string(head))
	named := stated
	if stated == DetectFormat {
		named = formatOfExtension(name)
	}
	switch {
	case err != nil:
		return "", err
	case signed != DetectFormat && stated != DetectFormat && signed != stated:
		return "", fmt.Errorf("--format says %s, but the content is %s", stated, signed)
	case signed != DetectFormat:
		return signed, nil
	case named == DetectFormat && strings.EqualFold(filepath.Ext(name), ".json") && bytes.ContainsAny(head, "[{"):
		return "", errors.New("the file is JSON; save the data as CSV or .npy")
	case named.isBinary():
		return "", fmt.Errorf("the content is not %s: it starts with %s; if it is text, state --format", named, quote(head))
	}
	return named, nil
}

func formatOfSignature(head string) (Format, error) {
	const sheet, unpack, picture = "save the sheet as CSV, or as .xlsx without a password", "unpack it first; only gzip is read directly", "convert it to PNG"
	for _, s := range []struct {
		signature    string
		format       Format
		what, remedy string
	}{
		{signature: npyMagic, format: NPY},
		{signature: "PK\x03\x04", format: NPZ},
		{signature: "PK\x05\x06", format: NPZ},
		{signature: "\x89PNG", format: PNG},
		{signature: "\xff\xd8\xff", format: JPEG},
		{"\xd0\xcf\x11\xe0", "", "an Excel workbook in the old format, or with a password", sheet},
		{"BZh91AY", "", "a bzip2 archive", unpack},
		{"\xfd7zXZ", "", "an xz archive", unpack},
		{"\x28\xb5\x2f\xfd", "", "a zstd archive", unpack},
		{"GIF89a", "", "a GIF image", picture},
		{"II*\x00", "", "a TIFF image", picture},
		{"MM\x00*", "", "a TIFF image", picture},
		{"MATLAB 5.0 MAT", "", "a MAT-file", "save it as .npy, Matrix Market or CSV"},
		{"\x89HDF", "", "an HDF5 file", "save it as .npy or CSV"},
		{"PAR1\x15", "", "a Parquet file", "save it as .npy or CSV"},
		{"version https://git-lfs", "", "a Git LFS pointer", "fetch the data with git lfs pull"},
	} {
		if !strings.HasPrefix(head, s.signature) {
			continue
		}
		if s.format == DetectFormat {
			return "", fmt.Errorf("the file is %s; %s", s.what, s.remedy)
		}
		return s.format, nil
	}
	return DetectFormat, nil
}

// libsvmLine matches a label and a first feature, but not a date and a time.
var libsvmLine = regexp.MustCompile(`^([-+]?[0-9.,eE]+|\pL\S*)[ \t]+(qid|[1-9][0-9]*|0):[-+]?[0-9.,]+([eE][-+]?[0-9]+)?([ \t]+([0-9]+:|#)|[ \t]*$)`)

// formatOfText returns the format of a text file whose extension said named.
func formatOfText(text []byte, named Format) Format {
	if start := bytes.TrimLeft(text, " \t\n%"); len(start) > 12 && bytes.EqualFold(start[:12], []byte("MatrixMarket")) {
		return MatrixMarket
	}
	if named != DetectFormat {
		return named
	}
	// Rows of a LIBSVM file may hold a label alone, so look past the first few.
	for l := (lines{rest: text}); l.number < 1000 && l.next(); {
		if libsvmLine.Match(l.text[:min(len(l.text), 200)]) {
			return LIBSVM
		}
		if l.number > 20 && bytes.ContainsAny(l.text, " \t,;") {
			break
		}
	}
	return Text
}
