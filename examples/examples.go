// Package examples bundles the example campaigns, for `coordinator init`.
package examples

import (
	"embed"
	"io/fs"
	"path"
	"regexp"

	"alea/proto/workerv1"
)

// folders holds a folder for each example, with a campaign file of the same name.
//
//go:embed */*.yaml */*.cir */*.inp */*.py */*.sh */*.mtx
var folders embed.FS

// Names lists the examples.
func Names() []string {
	names, _ := fs.Glob(folders, "*/*.yaml") // the pattern is valid
	for i, name := range names {
		names[i] = path.Dir(name)
	}
	return names
}

// Files gives the content of each of an example's files, by name.
func Files(example string) (map[string][]byte, error) {
	entries, err := folders.ReadDir(example)
	if err != nil {
		return nil, err
	}
	files := map[string][]byte{}
	for _, entry := range entries {
		if files[entry.Name()], err = folders.ReadFile(path.Join(example, entry.Name())); err != nil {
			return nil, err
		}
	}
	if example == "python-worker" {
		files["worker.proto"] = workerv1.Source
	}
	return files, nil
}

// A command stands indented in a comment, and a wider gap sets off what is said of it.
var commandLine = regexp.MustCompile(`(?m)^#   (\S+(?: \S+)*)`)

// Commands lists what an example's campaign file tells its reader to type.
func Commands(campaign []byte) []string {
	var commands []string
	for _, match := range commandLine.FindAllSubmatch(campaign, -1) {
		commands = append(commands, string(match[1]))
	}
	return commands
}
