package spec

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	byteOrderMark = "\uFEFF"
	lineBreaks    = "\r\n\u0085\u2028\u2029" // those that the YAML library counts
)

// wideEncoding recognises UTF-16 and UTF-32 by a byte-order mark, or by the zeros
// of a first character in ASCII. It returns nil for others. Marks pass through.
func wideEncoding(source []byte) encoding.Encoding {
	starts := func(prefix string) bool { return bytes.HasPrefix(source, []byte(prefix)) }
	switch {
	case len(source) < 4:
		return nil
	case starts("\x00\x00\xfe\xff"), starts("\x00\x00\x00") && source[3] != 0:
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe\x00\x00"), source[0] != 0 && string(source[1:4]) == "\x00\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\xfe\xff"), source[0] == 0 && source[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case starts("\xff\xfe"), source[0] != 0 && source[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	}
	return nil
}

// narrow converts UTF-16 and UTF-32 to UTF-8, and leaves other text alone.
func narrow(source []byte) []byte {
	if wide := wideEncoding(source); wide != nil {
		if text, err := wide.NewDecoder().Bytes(source); err == nil {
			return text
		}
	}
	return source
}

// decode returns source as UTF-8 without a byte-order mark. Bytes that are not
// UTF-8 are read as Windows-1252. That is a guess, so their places are returned:
// they may stand in comments only.
func decode(source []byte) (text []byte, guessed []Pos) {
	source = bytes.TrimLeft(narrow(source), byteOrderMark)
	source = bytes.TrimSuffix(source, []byte("\x1a")) // the end-of-file mark of DOS
	if utf8.Valid(source) {
		return bytes.Clone(source), nil
	}
	for i, line := range splitLines(string(source)) {
		column := 0
		for at, c := range line {
			column++
			if c == utf8.RuneError && !strings.HasPrefix(line[at:], string(utf8.RuneError)) {
				c = charmap.Windows1252.DecodeByte(line[at])
				guessed = append(guessed, Pos{i + 1, column})
			}
			text = utf8.AppendRune(text, c)
		}
	}
	return text, guessed
}

// splitLines cuts text after each line break.
func splitLines(text string) []string {
	var lines []string
	for {
		at := strings.IndexAny(text, lineBreaks)
		if at < 0 {
			return append(lines, text)
		}
		_, size := utf8.DecodeRuneInString(text[at:])
		if strings.HasPrefix(text[at:], "\r\n") {
			size = 2
		}
		lines, text = append(lines, text[:at+size]), text[at+size:]
	}
}

// commentStart returns the offset of a line's comment, or its length if it has
// none. Quotes can be ignored, since no value in a sound spec holds a #.
func commentStart(line string) int {
	for i := range len(line) {
		if line[i] == '#' && (i == 0 || strings.IndexByte(" \t,[]{}\"'", line[i-1]) >= 0) {
			return i
		}
	}
	return len(line)
}

// checkCharacters reports the first character on each line that cannot be read.
func checkCharacters(lines []string, guessed []Pos) Errors {
	var errs Errors
	for i, pos := range guessed {
		if i > 0 && guessed[i-1].Line == pos.Line {
			continue
		}
		if line := lines[pos.Line-1]; pos.Column <= utf8.RuneCountInString(line[:commentStart(line)]) {
			errs = append(errs, errorAt(pos, "this character is not UTF-8; save the spec as UTF-8"))
		}
	}
	for i, line := range lines {
		for column, c := range []rune(line) {
			control := c < ' ' && c != '\t' || c >= 0x7f && c < 0xa0 || c == 0xfffe || c == 0xffff
			if control && !strings.ContainsRune(lineBreaks, c) {
				return Errors{errorAt(Pos{i + 1, column + 1}, "control character %U; a spec is a plain text file", c)}
			}
		}
	}
	return errs
}
