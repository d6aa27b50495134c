// Package charset turns text as people save it into UTF-8 with "\n" line ends.
package charset

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const byteOrderMark = "\ufeff"

// Decode converts data, which it may overwrite. A byte-order mark decides the
// encoding, then the name if one is given. Other text that is not UTF-8 is
// read as windows-1252, and guessed is true.
func Decode(data []byte, name string) (text []byte, guessed bool, err error) {
	var named encoding.Encoding
	if name != "" {
		if named, err = lookUp(name); err != nil {
			return nil, false, err
		}
	}
	from := wide(data)
	switch {
	case from != nil && len(data)%2 != 0:
		return nil, false, errors.New("the UTF-16 or UTF-32 text is cut short")
	case from != nil:
	case named == unicode.UTF8 || bytes.HasPrefix(data, []byte(byteOrderMark)):
		if !utf8.Valid(data) {
			return nil, false, fmt.Errorf("line %d is not valid UTF-8; save the file again, or state another --encoding", invalidLine(data))
		}
	case named != nil:
		from = named
	case !utf8.Valid(data):
		data, guessed = fromWindows1252(data), true
	}
	if from != nil {
		if data, err = from.NewDecoder().Bytes(data); err != nil {
			return nil, false, err
		}
	}
	// Joined files hold a mark at each seam, and old DOS tools end with Ctrl-Z.
	if bytes.Contains(data, []byte(byteOrderMark)) {
		data = bytes.ReplaceAll(data, []byte(byteOrderMark), nil)
	}
	return unixLines(bytes.TrimRight(data, "\x1a")), guessed, nil
}

// IsBinary reports whether a file that starts with head is not text.
func IsBinary(head []byte) bool {
	return bytes.IndexByte(head, 0) >= 0 && wide(head) == nil
}

func lookUp(name string) (encoding.Encoding, error) {
	for _, spelling := range []string{name, strings.ReplaceAll(name, "-", ""), strings.ReplaceAll(name, "_", "-")} {
		if e, err := htmlindex.Get(spelling); err == nil {
			return e, nil
		}
		if e, err := ianaindex.IANA.Encoding(spelling); err == nil && e != nil {
			return e, nil
		}
	}
	return nil, fmt.Errorf("--encoding %q is not known; try a name such as utf-8, utf-16le, windows-1251, cp850, macintosh, shift_jis or gbk", name)
}

// wide detects UTF-16 and UTF-32 by their mark, and UTF-16 without one by the
// zero bytes that its digits and punctuation leave at every second place.
func wide(data []byte) encoding.Encoding {
	head := data[:min(len(data), 512)]
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	mostly := func(side int) bool { return 4*zeros[side] > len(head) && 8*zeros[1-side] < zeros[side] }
	switch starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }; {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe") || mostly(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff") || mostly(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// fromWindows1252 keeps what is valid UTF-8, since an edit in another program
// may leave both in one file.
func fromWindows1252(data []byte) []byte {
	text := make([]byte, 0, len(data)+len(data)/16)
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		text, data = utf8.AppendRune(text, r), data[size:]
	}
	return text
}

func invalidLine(data []byte) int {
	number := 0
	for line := range bytes.Lines(data) {
		if number++; !utf8.Valid(line) {
			break
		}
	}
	return number
}

// unixLines rewrites CRLF and CR as LF, in place.
func unixLines(text []byte) []byte {
	first := bytes.IndexByte(text, '\r')
	if first < 0 {
		return text
	}
	out, rest := text[:first], text[first:]
	for len(rest) > 0 {
		rest = bytes.TrimPrefix(rest[1:], []byte("\n"))
		end := bytes.IndexByte(rest, '\r')
		if end < 0 {
			end = len(rest)
		}
		out, rest = append(append(out, '\n'), rest[:end]...), rest[end:]
	}
	return out
}
