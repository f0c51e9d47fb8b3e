package test

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"alea/examples"
	"alea/internal/result"
)

func TestTheFirstStudyGoesAsItsPageSays(t *testing.T) {
	t.Parallel()
	s := newStudy(t, "")
	s.env = append(s.env, "PATH="+binDir+string(os.PathListSeparator)+os.Getenv("PATH"))
	said := s.start("/bin/sh", "-ec", strings.Join(blocks(t, "../docs/first-study.md", "sh"), "")).exits(0).stdout.String()
	for _, words := range []string{"640 runs", "guaranteed"} {
		if !strings.Contains(said, words) {
			t.Errorf("it does not say %q:\n%s", words, said)
		}
	}
	var found result.File
	must(t, json.Unmarshal([]byte(s.read("rod.campaign/result.json")), &found))
	// To first order, the variances that the load, the radius and the strength give the margin.
	const stress = 68000 / (math.Pi * 100)
	const byLoad, byRadius = stress / 68000, 2 * stress / 10
	parts := []float64{byLoad * byLoad * 5000 * 5000, byRadius * byRadius * 0.4 * 0.4 / 12, 20 * 20}
	for i, part := range parts {
		got, want := found.Analyses[0].Value.Outputs[0].Value.Total[i], part/(parts[0]+parts[1]+parts[2])
		if !(math.Abs(got.Value.Value-want) < 4*got.Value.Stderr) {
			t.Errorf("%s: got %+v, want %.3f", got.Name, got.Value, want)
		}
	}
	if rows := strings.Count(s.read("runs.csv"), "\n") - 1; rows != found.Runs.Total {
		t.Errorf("%d of %d runs are exported", rows, found.Runs.Total)
	}
	if !strings.Contains(s.read("rod.campaign/report.html"), "safety") {
		t.Error("the report lacks the second analysis")
	}
}

func TestEveryExamplePassesItsCheck(t *testing.T) {
	t.Parallel()
	for _, name := range examples.Names() {
		s := newStudy(t, "")
		s.start("coordinator", "init", name).exits(0)
		s.start("coordinator", "check", name+".yaml").exits(0)
	}
}

var (
	inlineCode = regexp.MustCompile("`([^`\n]+)`")
	invocation = regexp.MustCompile(`(?:^|bin/|exec |far )(coordinator [a-z]+|worker) ([^|]*)`)
	flagName   = regexp.MustCompile(`--[a-z][a-z-]*`)
)

func TestTheCommandsAndFlagsInTheDocsExist(t *testing.T) {
	t.Parallel()
	s, helps, flags := newStudy(t, ""), map[string]string{}, 0
	for _, page := range pages(t) {
		lines := strings.Split(strings.Join(blocks(t, page, "sh"), ""), "\n")
		for _, code := range inlineCode.FindAllStringSubmatch(readText(t, page), -1) {
			lines = append(lines, code[1])
		}
		for _, line := range lines {
			line, _, _ = strings.Cut(line, "#")
			call := invocation.FindStringSubmatch(line + " ")
			if call == nil {
				continue
			}
			command := call[1]
			if words := strings.Fields(command); helps[command] == "" {
				helps[command] = s.start(words[0], append(words[1:], "--help")...).exits(0).stdout.String()
			}
			for _, name := range flagName.FindAllString(call[2], -1) {
				if flags++; !slices.Contains(flagName.FindAllString(helps[command], -1), name) {
					t.Errorf("%s: %s has no %s", page, command, name)
				}
			}
		}
	}
	if flags == 0 {
		t.Error("no flag was found in the docs")
	}
}

var (
	link        = regexp.MustCompile(`\]\(([^):#]*)#?([^):]*)\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)`)
	punctuation = regexp.MustCompile(`[^\pL\pN _-]`)
)

func TestTheDocsLinksLeadSomewhereAndTheReadmeToEveryPage(t *testing.T) {
	t.Parallel()
	readme := readText(t, "../README.md")
	for _, page := range pages(t) {
		if name := filepath.Base(page); name != "README.md" && !strings.Contains(readme, name+")") {
			t.Errorf("the README does not lead to %s", name)
		}
		for _, found := range link.FindAllStringSubmatch(readText(t, page), -1) {
			target, anchor := page, found[2]
			if found[1] != "" {
				target = filepath.Join(filepath.Dir(page), found[1])
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", page, err)
			} else if anchor != "" && !slices.Contains(anchors(readText(t, target)), anchor) {
				t.Errorf("%s: %s has no heading #%s", page, target, anchor)
			}
		}
	}
}

func anchors(text string) (names []string) {
	for _, found := range heading.FindAllStringSubmatch(text, -1) {
		names = append(names, strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(found[1]), ""), " ", "-"))
	}
	return names
}

func pages(t *testing.T) []string {
	t.Helper()
	return slices.Concat(matches(t, "../docs/*.md"), matches(t, "../*.md"))
}

// blocks gives a page's fenced code of one language.
func blocks(t *testing.T, page, language string) (found []string) {
	t.Helper()
	for _, block := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(readText(t, page), -1) {
		found = append(found, block[1])
	}
	return found
}

func readText(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	must(t, err)
	return string(text)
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
