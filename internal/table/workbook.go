package table

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// maxPartSize bounds a part of a workbook once unpacked, and the text made of a sheet.
const maxPartSize = 2 << 30

// A workbook is an xlsx file (ECMA-376, part 1, section 18).
type workbook struct {
	archive *zip.Reader
	sheets  []sheet
	texts   []string // shared by the cells
	dated   []bool   // the styles that show a number as a date or a time
}

type sheet struct {
	Name  string `xml:"name,attr"`
	State string `xml:"state,attr"`
	ID    string `xml:"id,attr"`
	part  string
}

// readWorkbook reads the sheet that the options name, or else the only one with a table.
func readWorkbook(content []byte, options Options) (*Table, error) {
	book, err := openWorkbook(content)
	if err != nil {
		return nil, fmt.Errorf("this is not a readable xlsx workbook (%w); save it again, as xlsx or CSV", err)
	}
	sheets, err := book.choose(options.Sheet)
	if err != nil {
		return nil, err
	}
	var best *Table
	for _, s := range sheets {
		text, err := book.text(s, cmp.Or(options.Decimal, Point))
		if err != nil {
			return nil, fmt.Errorf("sheet %q is damaged: %w", s.Name, err)
		}
		t := &Table{text: text, sheet: s.Name, decimal: options.Decimal, isData: true}
		t.shape = measure(sample(text), '\t')
		switch {
		case best != nil && best.count > 1 && t.count > 1:
			return nil, fmt.Errorf("sheets %q and %q both hold tables; name one with the option sheet", best.sheet, s.Name)
		case best == nil || len(best.text) == 0 || t.count > best.count:
			best = t
		}
	}
	best.locateData()
	return best, nil
}

// choose gives the named sheet, or with no name all that are visible.
func (w *workbook) choose(name string) ([]sheet, error) {
	var chosen []sheet
	var names []string
	for _, s := range w.sheets {
		names = append(names, strconv.Quote(s.Name))
		switch {
		case s.Name == name:
			return []sheet{s}, nil
		case name == "" && (s.State == "" || s.State == "visible"), name != "" && alike(s.Name, name):
			chosen = append(chosen, s)
		}
	}
	if chosen == nil {
		return nil, fmt.Errorf("there is no sheet %q; the workbook has %s", name, cmp.Or(strings.Join(names, ", "), "none"))
	}
	return chosen, nil
}

func openWorkbook(content []byte) (*workbook, error) {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return nil, err
	}
	w := &workbook{archive: archive}
	var book struct {
		Sheets []sheet `xml:"sheets>sheet"`
	}
	var links struct {
		All []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:",attr"`
			Target string `xml:",attr"`
		} `xml:"Relationship"`
	}
	if err := cmp.Or(w.decode("xl/workbook.xml", &book), w.decode("xl/_rels/workbook.xml.rels", &links)); err != nil {
		return nil, err
	}
	parts := make(map[string]string)
	for _, link := range links.All {
		part, absolute := strings.CutPrefix(link.Target, "/")
		if !absolute {
			part = path.Join("xl", part)
		}
		switch path.Base(link.Type) {
		case "worksheet":
			parts[link.ID] = part
		case "sharedStrings":
			err = w.readTexts(part)
		case "styles":
			err = w.readStyles(part)
		}
		if err != nil && !errors.Is(err, fs.ErrNotExist) { // a cell that needs the part will tell
			return nil, err
		}
	}
	for _, s := range book.Sheets {
		if s.part = parts[s.ID]; s.part != "" {
			w.sheets = append(w.sheets, s)
		}
	}
	return w, nil
}

// read hands a part to use, and then has its checksum verified.
func (w *workbook) read(part string, use func(*xml.Decoder) error) error {
	i := slices.IndexFunc(w.archive.File, func(f *zip.File) bool { return strings.EqualFold(f.Name, part) })
	if i < 0 {
		return fmt.Errorf("%s: %w", part, fs.ErrNotExist)
	}
	if w.archive.File[i].UncompressedSize64 > maxPartSize {
		return fmt.Errorf("%s is larger than the limit of %d GiB", part, maxPartSize>>30)
	}
	file, err := w.archive.File[i].Open()
	if err != nil {
		return err
	}
	defer file.Close()
	if err := use(xml.NewDecoder(file)); err != nil {
		return err
	}
	_, err = io.Copy(io.Discard, file)
	return err
}

func (w *workbook) decode(part string, into any) error {
	return w.read(part, func(d *xml.Decoder) error { return d.Decode(into) })
}

// A richText is plain, or in runs of different fonts.
type richText struct {
	Plain string   `xml:"t"`
	Runs  []string `xml:"r>t"`
}

func (r richText) String() string { return r.Plain + strings.Join(r.Runs, "") }

func (w *workbook) readTexts(part string) error {
	var shared struct {
		Items []richText `xml:"si"`
	}
	err := w.decode(part, &shared)
	for _, item := range shared.Items {
		w.texts = append(w.texts, item.String())
	}
	return err
}

// What a number format shows as it is: quoted text, an escaped character, a colour or a currency.
var formatLiteral = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]`)

func (w *workbook) readStyles(part string) error {
	type format struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Custom []format `xml:"numFmts>numFmt"`
		Used   []format `xml:"cellXfs>xf"`
	}
	err := w.decode(part, &styles)
	dated := make(map[int]bool)
	for _, id := range []int{14, 15, 16, 17, 18, 19, 20, 21, 22, 45, 46, 47} { // built in: section 18.8.30
		dated[id] = true
	}
	for _, f := range styles.Custom {
		dated[f.ID] = strings.ContainsAny(formatLiteral.ReplaceAllString(f.Code, ""), "dmyhsDMYHS") && !strings.EqualFold(f.Code, "standard")
	}
	for _, f := range styles.Used {
		w.dated = append(w.dated, dated[f.ID])
	}
	return err
}
