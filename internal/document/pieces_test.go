package document

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
)

func dump(n *Node) string {
	text := fmt.Sprintf("(%q %v %v %d %q %v", n.key, n.keyAt, n.at, n.kind, n.text, n.quoted)
	for _, item := range n.items {
		text += dump(item)
	}
	return text + ")"
}

// comparePieces checks that small pieces give the tree that the parser gives for the whole.
func comparePieces(t *testing.T, text string) (valid bool) {
	tree := func(p *pieces, file *ast.File) string {
		root := &Node{report: &report{}}
		for _, doc := range file.Docs {
			(&builder{anchors: map[string]ast.Node{}, pieces: p}).fill(root, doc.Body, 0)
		}
		return dump(root)
	}
	whole, err := parseTokens(lexer.Tokenize(text))
	p := newPieces()
	p.size = 4 // the shortest run that has room for a marker
	parts, partsErr := p.parse(p.tokenize(text))
	if (err == nil) != (partsErr == nil) || err == nil && tree(newPieces(), whole) != tree(p, parts) {
		t.Errorf("whole (error %v) and in pieces (error %v), this is read differently:\n%s", err, partsErr, text)
	}
	return err == nil
}

func randomBlock(random *rand.Rand, indent string) string {
	values := []string{
		"1", "", "a b # c", "'q'", "[1, 2.5, x, null, 'y', 4, 5,]", "[[1, 2, 3], [4, 5, {a: 1, b: 2, c: 3}, 6, 7]]", "{a: 1,\n  b: 2, c, d: [1, 2, 3]}",
		"[é, 10, 2e-3, -3.5,40, 50, x, 6]", "[1,\n  2,\n  3,\n  4,\n  5,\n  6, 7]", "\n- - 1\n  - 2\n  - -3\n  - 4\n  - 5\n  - 6\n- 7",
		"'0, 10, 20, 30, 40, 50'", "0, 10, 20, 30, 40, 50 # 0, 10, 20, 30, 40, 50", "|\n  - 1\n  - 2\n  - 3\n  - 4\n  - 5", "{a, 10, 20, 30, 40, 50}",
		"&x [1, 2, 3]", "*x", "|\n  a: 1\n  b: 2", ">-\n  text", "long\n  text", "\n- 1\n- 2\n- b\n-\n- 4\n- k: 1\n  l: 2\n  m: 3\n- - 1\n  - 2\n  - 3\n- 5",
	}
	text := ""
	for i := range 1 + random.IntN(12) {
		text += fmt.Sprintf("%s%s%d:", indent, []string{"k", "", "&k k"}[random.IntN(12)/10*random.IntN(3)], i)
		if len(indent) < 4 && random.IntN(8) == 0 {
			text += "\n" + randomBlock(random, indent+"  ")
		} else {
			text += " " + strings.ReplaceAll(values[random.IntN(len(values))], "\n", "\n"+indent) + "\n"
		}
	}
	return text
}

func TestPiecesChangeNothing(t *testing.T) {
	random, valid := rand.New(rand.NewPCG(1, 2)), 0
	for range 100 {
		if comparePieces(t, randomBlock(random, "")) {
			valid++
		}
	}
	if valid < 50 {
		t.Errorf("only %d documents were valid", valid)
	}
}

func TestMemoryGrowsInProportionToTheKeys(t *testing.T) {
	allocated := func(keys int) float64 {
		var text strings.Builder
		for i := range keys {
			fmt.Fprintf(&text, "  y%d: {}\n", i)
		}
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		if got := len(parse(t, "outputs:\n"+text.String()).Get("outputs").Entries()); got != keys {
			t.Errorf("got %d keys of %d", got, keys)
		}
		runtime.ReadMemStats(&after)
		return float64(after.TotalAlloc - before.TotalAlloc)
	}
	if growth := allocated(8000) / allocated(1000); growth > 12 {
		t.Errorf("8 times the keys take %.0f times the memory", growth)
	}
}

func TestALongListTakesLittleMemory(t *testing.T) {
	const items = 50_000
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	list := parse(t, "a: ["+strings.Repeat("0.5, ", items)+"x]").Get("a").List()
	runtime.ReadMemStats(&after)
	if each := (after.TotalAlloc - before.TotalAlloc) / items; len(list) != items+1 || each > 600 { // the YAML parser takes several times that
		t.Errorf("%d items, at %d bytes each", len(list), each)
	}
}
