package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
)

// xlsx packs the rows of sheets named S0, S1 and so on.
func xlsx(sheets ...string) string {
	parts := map[string]string{
		"xl/sharedStrings.xml": `<sst><si><t>x</t></si><si><r><t>y</t></r><r><t>[0]</t></r><rPh><t>wai</t></rPh></si></sst>`,
		"xl/styles.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode='[Red]0.0" mm"'/><numFmt numFmtId="165" formatCode="dd.mmm"/></numFmts>` +
			`<cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="165"/><xf numFmtId="14"/></cellXfs></styleSheet>`,
	}
	list, links := "", `<Relationship Id="t" Type="a/sharedStrings" Target="/xl/sharedStrings.xml"/><Relationship Id="s" Type="a/styles" Target="styles.xml"/>`
	for i, rows := range sheets {
		parts[fmt.Sprintf("xl/worksheets/%d.xml", i)] = "<worksheet><sheetData>" + rows + "</sheetData></worksheet>"
		list += fmt.Sprintf(`<sheet name="S%d" r:id="r%[1]d"/>`, i)
		links += fmt.Sprintf(`<Relationship Id="r%d" Type="a/worksheet" Target="worksheets/%[1]d.xml"/>`, i)
	}
	parts["xl/workbook.xml"] = `<workbook xmlns:r="r"><sheets>` + list + "</sheets></workbook>"
	parts["xl/_rels/workbook.xml.rels"] = "<Relationships>" + links + "</Relationships>"
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for name, content := range parts {
		part, _ := archive.CreateHeader(&zip.FileHeader{Name: name})
		_, _ = io.WriteString(part, content)
	}
	_ = archive.Close()
	return packed.String()
}

const (
	notes = `<row><c t="inlineStr"><is><t>Version</t></is></c><c><v>2</v></c></row>`
	// A table at B3, whose last cell is left to fill in.
	offsetRows = `<row r="3"><c r="B3" t="s"><v>0</v></c><c r="C3" t="s"><v>1</v></c></row>` +
		`<row r="4"><c r="B4" t="str"><v>a "b"_x000D_&#10;c</v></c><c r="C4" s="1"><f>0.1*3</f><v>0.30000000000000004</v></c></row>` +
		`<row r="5"><c r="C5"><v>1.234</v></c></row><row r="7"><c r="B7" t="b"><v>1</v></c>%s</row>`
)

var goodRows = fmt.Sprintf(offsetRows, `<c t="inlineStr"><is><t> 7 </t></is></c>`)

func TestWorkbook(t *testing.T) {
	table, err := Read([]byte(xlsx(notes, goodRows, "")), Options{})
	if err != nil {
		t.Fatal(err)
	}
	const want = `x|y[0]; sheet "S1", row 4: a "b" c 0.30000000000000004; sheet "S1", row 5:  1.234; sheet "S1", row 7: true 7`
	if got := describe(table); got != want {
		t.Errorf("got %s", got)
	}
	got, err := readColumn(xlsx(goodRows, fmt.Sprintf(offsetRows, `<c t="str"><v>1.000,5</v></c>`)), "y[0]", Options{Sheet: "s1", Decimal: Comma})
	if !slices.Equal(got, []float64{0.30000000000000004, 1.234, 1000.5}) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestWorkbookFaults(t *testing.T) {
	withCell := func(cell string) string { return xlsx(fmt.Sprintf(offsetRows, cell)) }
	for _, test := range []struct{ content, sheet, want string }{
		{withCell(""), "", `sheet "S0", row 7, column "y[0]": the cell is empty`},
		{withCell(`<c t="e"><v>#DIV/0!</v></c>`), "", `"#DIV/0!" is not a number`},
		{withCell(`<c><f>A1</f><v/></c>`), "", "no saved value"},
		{withCell(`<c s="2"><v>45413</v></c>`), "", "date or time"},
		{withCell(`<c s="3"><v>45413</v></c>`), "", "date or time"},
		{withCell(`<c t="s"><v>9</v></c>`), "", "damaged"},
		{withCell(`<c r="A7"><v>9</v></c>`), "", "out of place"},
		{withCell(`<c>`), "", "damaged"},
		{strings.Replace(xlsx(goodRows), "1.234", "1.235", 1), "", "checksum"},
		{xlsx(goodRows, goodRows), "", `sheets "S0" and "S1" both hold tables`},
		{xlsx(goodRows), "Data", `no sheet "Data"; the workbook has "S0"`},
		{xlsx(""), "", "no rows"},
		{"y[0]\n1\n", "Data", "not an xlsx workbook"},
	} {
		if got, err := readColumn(test.content, "y[0]", Options{Sheet: test.sheet}); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("got %v, %v; want %q", got, err, test.want)
		}
	}
}

func FuzzSheet(f *testing.F) {
	f.Add(goodRows)
	f.Add(notes)
	f.Fuzz(func(t *testing.T, rows string) {
		if table, err := Read([]byte(xlsx(rows)), Options{}); err == nil {
			checkWhole(t, table)
		}
	})
}
