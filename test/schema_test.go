//go:build full

package test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// TestSchema has python3-jsonschema judge the examples and the docs' campaigns,
// as they are and with a key added to each mapping whose keys are the format's.
func TestSchema(t *testing.T) {
	t.Parallel()
	s := newStudy(t, "")
	s.write("schema.json", s.start("coordinator", "schema").exits(0).stdout.String())
	files := slices.Concat(matches(t, "../examples/*/*.yaml"), matches(t, "testdata/*.yaml"))
	for _, page := range pages(t) {
		for i, block := range blocks(t, page, "yaml") {
			name := filepath.Base(page) + strings.Repeat("+", i)
			s.write(name, block)
			files = append(files, name)
		}
	}
	p := s.start("/usr/bin/python3", slices.Concat(matches(t, "testdata/validate.py"), []string{"schema.json"}, files)...).exits(0)
	t.Log(p.stdout.String())
}
