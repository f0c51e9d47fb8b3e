//go:build full

package test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var yamlBlock = regexp.MustCompile("(?s)```yaml\n(.*?)```")

// TestSchema has python3-jsonschema judge the examples and the docs' campaigns,
// as they are and with a key added to each mapping whose keys are the format's.
func TestSchema(t *testing.T) {
	t.Parallel()
	s := newStudy(t, "")
	s.write("schema.json", s.start("coordinator", "schema").exits(0).stdout.String())
	files := slices.Concat(matches(t, "../examples/*/*.yaml"), matches(t, "testdata/*.yaml"))
	for _, page := range append(matches(t, "../docs/*.md"), matches(t, "../README.md")...) {
		text, err := os.ReadFile(page)
		must(t, err)
		for i, block := range yamlBlock.FindAllSubmatch(text, -1) {
			name := filepath.Base(page) + strings.Repeat("+", i)
			s.write(name, string(block[1]))
			files = append(files, name)
		}
	}
	p := s.start("/usr/bin/python3", slices.Concat(matches(t, "testdata/validate.py"), []string{"schema.json"}, files)...).exits(0)
	t.Log(p.stdout.String())
}

// matches gives the absolute paths of a pattern's files.
func matches(t *testing.T, pattern string) []string {
	t.Helper()
	here, err := os.Getwd()
	must(t, err)
	paths, err := filepath.Glob(pattern)
	if must(t, err); len(paths) == 0 {
		t.Fatalf("there is no %s", pattern)
	}
	for i, path := range paths {
		paths[i] = filepath.Join(here, path)
	}
	return paths
}
