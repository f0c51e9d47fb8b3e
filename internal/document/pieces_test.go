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
	p.size = 2
	parts, partsErr := p.parse(lexer.Tokenize(text))
	if (err == nil) != (partsErr == nil) || err == nil && tree(newPieces(), whole) != tree(p, parts) {
		t.Errorf("whole (error %v) and in pieces (error %v), this is read differently:\n%s", err, partsErr, text)
	}
	return err == nil
}

func randomBlock(random *rand.Rand, indent string) string {
	values := []string{
		"1", "", "a b # c", "'q'", "[1, 2.5, x, null, 'y', 4, 5,]", "[[1, 2, 3], [4, 5, {a: 1, b: 2, c: 3}, 6, 7]]", "{a: 1,\n  b: 2, c, d: [1, 2, 3]}",
		"&x [1, 2, 3]", "*x", "|\n  a: 1\n  b: 2", ">-\n  text", "long\n  text", "\n- 1\n- 2\n- b\n-\n- 4\n- k: 1\n  l: 2\n  m: 3\n- - 1\n  - 2\n  - 3\n- 5",
	}
	text := ""
	for i := range 1 + random.IntN(7) {
		text += fmt.Sprintf("%s%s%d:", indent, []string{"k", "k", "k", "", "&k k"}[random.IntN(5)], i)
		if len(indent) < 4 && random.IntN(4) == 0 {
			text += "\n" + randomBlock(random, indent+"  ")
		} else {
			text += " " + strings.ReplaceAll(values[random.IntN(len(values))], "\n", "\n"+indent) + "\n"
		}
	}
	return text
}

func TestPiecesChangeNothing(t *testing.T) {
	random, valid := rand.New(rand.NewPCG(1, 2)), 0
	for range 200 {
		if comparePieces(t, randomBlock(random, "")) {
			valid++
		}
	}
	if valid < 100 {
		t.Errorf("only %d documents were valid", valid)
	}
}

func FuzzPieces(f *testing.F) {
	f.Add("a: 1\nb: [1, 2, 3]\nc:\n- 1\n- 2\n- 3\nd:\n  e: |\n    x\n  f:\n  g: 1\nh: 2\n")
	f.Fuzz(func(t *testing.T, text string) {
		if len(text) < 500 && !strings.Contains(text, "*") {
			comparePieces(t, text)
		}
	})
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
