package main

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// A place is a cell, counted from 0.
type place struct{ row, column int }

func placeOf(name string) (place, error) {
	column, row, err := excelize.CellNameToCoordinates(name)
	return place{row - 1, column - 1}, err
}

// markup is what a sheet says beyond its values. Excelize's stream of rows tells none of it,
// and ends in silence at XML that is broken.
type markup struct {
	dates        []place
	merged       [][2]place
	uncalculated []place // formulas that no program has stored a value for
}

// readSheet returns the stored values, without empty rows and cells at the ends. Dates are text.
func readSheet(f *excelize.File, sheet string, note func(string)) ([][]string, error) {
	m, err := readMarkup(f, sheet)
	if err != nil {
		return nil, damaged(err)
	}
	if m == nil {
		return nil, nil
	}
	rows, err := readValues(f, sheet)
	if err != nil {
		return nil, err
	}
	cell := func(p place) *string {
		if p.row < len(rows) && p.column < len(rows[p.row]) {
			return &rows[p.row][p.column]
		}
		return new(string)
	}
	props, _ := f.GetWorkbookProps()
	for _, p := range m.dates {
		*cell(p) = dateText(*cell(p), props.Date1904 != nil && *props.Date1904)
	}
	for _, span := range m.merged {
		// A cell that is merged down a column holds for each of its rows.
		top, value := span[0], *cell(span[0])
		for i := top.row + 1; top.column == span[1].column && value != "" && i <= min(span[1].row, len(rows)-1); i++ {
			rows[i] = append(rows[i], make([]string, max(0, top.column+1-len(rows[i])))...)
			rows[i][top.column] = value
		}
	}
	if len(m.uncalculated) > 0 {
		first, _ := excelize.CoordinatesToCellName(m.uncalculated[0].column+1, m.uncalculated[0].row+1)
		note(fmt.Sprintf("%d formulas, the first in %s, have no stored value and count as gaps; open the workbook in a spreadsheet program and save it", len(m.uncalculated), first))
	}
	return rows, nil
}

func readValues(f *excelize.File, sheet string) (rows [][]string, err error) {
	stream, err := f.Rows(sheet)
	if err != nil {
		return nil, damaged(err)
	}
	for cells := 0; stream.Next(); {
		row, err := stream.Columns()
		if err != nil {
			return nil, damaged(err)
		}
		if cells += len(row); cells > mostCells {
			return nil, fmt.Errorf("it has more than %d cells; save it as CSV", mostCells)
		}
		for len(row) > 0 && row[len(row)-1] == "" {
			row = row[:len(row)-1]
		}
		rows = append(rows, row)
	}
	for len(rows) > 0 && len(rows[len(rows)-1]) == 0 {
		rows = rows[:len(rows)-1]
	}
	if err := stream.Close(); err != nil {
		return nil, damaged(err)
	}
	return rows, nil
}

// dateText writes a serial number of days as in ISO 8601.
func dateText(serial string, from1904 bool) string {
	days, err := strconv.ParseFloat(serial, 64)
	if err != nil {
		return serial
	}
	t, err := excelize.ExcelDateToTime(days, from1904)
	switch t = t.Round(time.Second); {
	case err != nil:
		return serial
	case days < 1:
		return t.Format(time.TimeOnly)
	case t.Equal(t.Truncate(24 * time.Hour)):
		return t.Format(time.DateOnly)
	}
	return t.Format(time.DateTime)
}

// literals matches the parts of a number format that are not codes: text, escapes, colours and locales.
var literals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|(?i:general)`)

// showsDate reports whether a style shows a date or a time of day. A duration is a number.
func showsDate(f *excelize.File, index int) bool {
	style, err := f.GetStyle(index)
	if err != nil {
		return false
	}
	if code := style.CustomNumFmt; code != nil {
		lower := strings.ToLower(*code)
		elapsed := strings.Contains(lower, "[h") || strings.Contains(lower, "[m]") || strings.Contains(lower, "[mm") || strings.Contains(lower, "[s")
		return !elapsed && strings.ContainsAny(literals.ReplaceAllString(lower, ""), "ydhm")
	}
	n := style.NumFmt // the built-in formats of ECMA-376, 18.8.30
	return 14 <= n && n <= 22 || 27 <= n && n <= 36 || 50 <= n && n <= 58
}

// sheetXML returns a worksheet's part of the archive, or nil for a sheet that is a chart.
func sheetXML(f *excelize.File, sheet string) ([]byte, error) {
	part := func(name string) []byte {
		content, _ := f.Pkg.Load(name)
		text, _ := content.([]byte)
		return text
	}
	var links struct {
		List []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:",attr"`
			Target string `xml:",attr"`
		} `xml:"Relationship"`
	}
	if err := newDecoder(f, part("xl/_rels/workbook.xml.rels")).Decode(&links); err != nil {
		return nil, err
	}
	id := f.WorkBook.Sheets.Sheet[slices.Index(f.GetSheetList(), sheet)].ID
	for _, link := range links.List {
		target := strings.ReplaceAll(link.Target, `\`, "/")
		if !path.IsAbs(target) {
			target = path.Join("/xl", target)
		}
		switch text := part(target[1:]); {
		case link.ID != id:
		case !strings.HasSuffix(link.Type, "/worksheet"):
			return nil, nil
		case text != nil:
			return text, nil
		}
	}
	return nil, errors.New("the sheet is not in the archive")
}

func newDecoder(f *excelize.File, text []byte) *xml.Decoder {
	d := xml.NewDecoder(bytes.NewReader(text))
	d.CharsetReader = f.CharsetReader
	return d
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// readMarkup returns nil for a sheet without cells.
func readMarkup(f *excelize.File, sheet string) (*markup, error) {
	text, err := sheetXML(f, sheet)
	if text == nil {
		return nil, err
	}
	m, isDate, at := new(markup), map[string]bool{}, place{-1, -1}
	var inCell, isNumber, awaitsValue, inValue bool
	for d := newDecoder(f, text); err == nil; {
		var token xml.Token
		token, err = d.Token()
		switch e := token.(type) {
		case xml.CharData:
			awaitsValue = awaitsValue && !inValue
		case xml.EndElement:
			if inValue = false; e.Name.Local == "c" {
				if awaitsValue {
					m.uncalculated = append(m.uncalculated, at)
				}
				inCell, awaitsValue = false, false
			}
		case xml.StartElement:
			switch ref := attribute(e, "r"); e.Name.Local {
			case "row":
				at = place{at.row + 1, -1}
				if n, _ := strconv.Atoi(ref); n > 0 {
					at.row = n - 1
				}
			case "c":
				if at.column++; ref != "" {
					at, err = placeOf(ref)
				}
				kind, style := attribute(e, "t"), attribute(e, "s")
				if _, known := isDate[style]; !known {
					index, _ := strconv.Atoi(style)
					isDate[style] = showsDate(f, index)
				}
				if inCell, isNumber = true, kind == "" || kind == "n"; isNumber && isDate[style] {
					m.dates = append(m.dates, at)
				}
			case "f":
				awaitsValue = inCell && isNumber
			case "v":
				inValue = true
			case "mergeCell":
				from, to, _ := strings.Cut(attribute(e, "ref"), ":")
				first, errFirst := placeOf(from)
				last, errLast := placeOf(to)
				if errFirst == nil && errLast == nil {
					m.merged = append(m.merged, [2]place{first, last})
				}
			}
		}
	}
	if err != io.EOF {
		return nil, err
	}
	return m, nil
}
