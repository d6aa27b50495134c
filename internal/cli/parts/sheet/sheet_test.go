package main

import (
	"archive/zip"
	"bufio"
	"bytes"
	"strings"
	"testing"
)

// workbook returns the least that is one, with these rows and what follows them.
func workbook(t *testing.T, sheet string) []byte {
	const schemas = "http://schemas.openxmlformats.org/"
	const relations = schemas + "officeDocument/2006/relationships"
	link := func(kind, target string) string {
		return `<Relationships xmlns="` + schemas + `package/2006/relationships"><Relationship Id="r1" Type="` + relations + "/" + kind + `" Target="` + target + `"/></Relationships>`
	}
	const main = ` xmlns="` + schemas + `spreadsheetml/2006/main"`
	var archive bytes.Buffer
	z := zip.NewWriter(&archive)
	for name, content := range map[string]string{
		"_rels/.rels":                link("officeDocument", "xl/workbook.xml"),
		"xl/_rels/workbook.xml.rels": link("worksheet", "worksheets/sheet1.xml"),
		"xl/workbook.xml":            `<workbook` + main + ` xmlns:r="` + relations + `"><workbookPr date1904="1"/><sheets><sheet name="S" sheetId="1" r:id="r1"/></sheets></workbook>`,
		"xl/styles.xml": `<styleSheet` + main + `><numFmts><numFmt numFmtId="164" formatCode="0.0 &quot;days&quot;"/></numFmts>` +
			`<cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="9"/></cellXfs></styleSheet>`,
		"xl/worksheets/sheet1.xml": `<worksheet` + main + `><sheetData>` + sheet + `</worksheet>`,
	} {
		w, err := z.Create(name)
		if err != nil {
			t.Fatal(err)
		}
		w.Write([]byte(content))
	}
	z.Close()
	return archive.Bytes()
}

func TestSheets(t *testing.T) {
	const text = `<c t="inlineStr"><is><t># "a"` + "\n" + `b</t></is></c>`
	for _, c := range []struct{ name, sheet, want string }{
		{"stored values", `<row><c s="2"><v>0.12345678901234568</v></c><c s="3"><v>0.256</v></c><c t="b"><v>1</v></c><c t="e"><v>#N/A</v></c></row></sheetData>`,
			"0.12345678901234568,0.256,1,\"#N/A\"\n"},
		{"dates from 1904", `<row r="2"><c r="B2" s="1"><v>366</v></c></row></sheetData>`, "\n,1905-01-01\n"},
		{"merged text", `<row>` + text + `</row><row><c r="B2"><v>2</v></c></row></sheetData><mergeCells><mergeCell ref="A1:A2"/></mergeCells>`,
			"\"# \"\"a\"\" b\",\n\"# \"\"a\"\" b\",2\n"},
		{"formulas", `<row><c><f>1+1</f><v/></c><c><f>1+2</f><v>3</v></c></row></sheetData>`, ",3\n1 formulas, the first in A1"},
		{"broken XML", `<row><c><v>1</v></c></row><row><c><v>&</v></c></row></sheetData>`, "damaged"},
		{"far cell", `<row><c><v>1</v></c></row><row r="20000"><c r="XFD20000"><v>1</v></c></row></sheetData>`, "too many cells"},
		{"empty", `</sheetData>`, `no values in "S"`},
		{"bomb", strings.Repeat(" ", freelyUnpacked), "unpacks to 64 MiB"},
	} {
		t.Run(c.name, func(t *testing.T) {
			var csv, said strings.Builder
			out := bufio.NewWriter(&csv)
			if err := convert(out, workbook(t, c.sheet), "", func(note string) { said.WriteString(note) }); err != nil {
				said.WriteString(err.Error())
			}
			out.Flush()
			if got := csv.String() + said.String(); !strings.Contains(got, c.want) {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}
