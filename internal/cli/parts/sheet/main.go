// Sheet turns one sheet of an Excel workbook into CSV, from standard input to standard output.
// Its argument names the sheet, or is empty. The command builds it when it first meets a workbook.
package main

import (
	"archive/zip"
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// Limits on what a small file can make of itself. Real sheets unpack to 5 to 20 times their size.
const (
	mostUnpacked                  = 1 << 30
	freelyUnpacked, mostExpansion = 64 << 20, 100
	mostCells                     = 1 << 27
)

func main() {
	note := func(line string) { fmt.Fprintln(os.Stderr, line) }
	out := bufio.NewWriter(os.Stdout)
	workbook, err := io.ReadAll(os.Stdin)
	if err == nil {
		err = convert(out, workbook, strings.Join(os.Args[1:], " "), note)
	}
	if err = errors.Join(err, out.Flush()); err != nil {
		note(strings.ReplaceAll(err.Error(), "\n", "; "))
		os.Exit(1)
	}
}

func damaged(err error) error {
	return fmt.Errorf("the workbook is damaged (%w); open it in a spreadsheet program and save it again", err)
}

func convert(out *bufio.Writer, workbook []byte, name string, note func(string)) error {
	if err := checkArchive(workbook); err != nil {
		return err
	}
	f, err := excelize.OpenReader(bytes.NewReader(workbook), excelize.Options{RawCellValue: true, UnzipSizeLimit: mostUnpacked, UnzipXMLSizeLimit: mostUnpacked})
	if err != nil {
		return damaged(err)
	}
	defer f.Close()
	sheets := f.GetSheetList()
	listed := quoted(sheets)
	if name != "" {
		i := slices.IndexFunc(sheets, func(s string) bool { return strings.EqualFold(strings.TrimSpace(s), strings.TrimSpace(name)) })
		if n, err := strconv.Atoi(name); i < 0 && err == nil && n <= len(sheets) {
			i = n - 1
		}
		if i < 0 {
			return fmt.Errorf("no sheet is called %q; the sheets are %s", name, listed)
		}
		sheets = sheets[i : i+1]
	}
	for _, sheet := range sheets {
		if visible, _ := f.GetSheetVisible(sheet); !visible && name == "" {
			continue
		}
		rows, err := readSheet(f, sheet, note)
		if err != nil {
			return fmt.Errorf("sheet %q: %w", sheet, err)
		}
		if len(rows) == 0 {
			continue
		}
		if len(sheets) > 1 {
			note(fmt.Sprintf("read the sheet %q of %s; FILE.xlsx:SHEET picks another", sheet, listed))
		}
		return writeCSV(out, rows)
	}
	return fmt.Errorf("there are no values in %s", quoted(sheets))
}

func quoted(names []string) string {
	list := make([]string, len(names))
	for i, name := range names {
		list[i] = strconv.Quote(name)
	}
	return strings.Join(list, ", ")
}

// checkArchive holds the members against the limits and their checksums.
func checkArchive(workbook []byte) error {
	z, err := zip.NewReader(bytes.NewReader(workbook), int64(len(workbook)))
	if err != nil {
		return damaged(err)
	}
	unpacked := 0.0 // archive/zip holds each member to the size that it claims
	for _, member := range z.File {
		unpacked += float64(member.UncompressedSize64)
	}
	if limit := min(mostUnpacked, max(freelyUnpacked, mostExpansion*float64(len(workbook)))); unpacked > limit {
		return fmt.Errorf("the workbook unpacks to %.0f MiB, and the limit for one of its size is %.0f MiB; save the sheet as CSV", unpacked/(1<<20), limit/(1<<20))
	}
	for _, member := range z.File {
		r, err := member.Open()
		if err == nil {
			_, err = io.Copy(io.Discard, r)
		}
		if err != nil {
			return damaged(err)
		}
	}
	return nil
}

// writeCSV gives each row one line, so that messages about lines hold for rows. All text is
// quoted, so that none is taken for a comment.
func writeCSV(out *bufio.Writer, rows [][]string) error {
	width := len(slices.MaxFunc(rows, func(a, b []string) int { return len(a) - len(b) }))
	if float64(width)*float64(len(rows)) > mostCells {
		return fmt.Errorf("the values spread over %d rows and %d columns, which is too many cells; delete those far from the table", len(rows), width)
	}
	escape, begun := strings.NewReplacer(`"`, `""`, "\r\n", " ", "\n", " ", "\r", " ", "\x00", ""), false
	for _, row := range rows {
		begun = begun || len(row) > 0
		for j := 0; j < width && begun; j++ {
			if j > 0 {
				out.WriteByte(',')
			}
			if j >= len(row) {
				continue
			}
			if strings.Trim(row[j], "0123456789.+-eE") == "" {
				out.WriteString(row[j])
			} else {
				out.WriteString(`"` + escape.Replace(row[j]) + `"`)
			}
		}
		out.WriteByte('\n')
	}
	return nil
}
