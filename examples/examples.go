// Package examples bundles the example campaigns, for `coordinator init`.
package examples

import (
	"embed"
	"io/fs"
	"path"
)

// Files holds a folder for each example, with a campaign file of the same name.
//
//go:embed */*.yaml */*.cir */*.inp
var Files embed.FS

// Names lists the examples.
func Names() []string {
	names, _ := fs.Glob(Files, "*/*.yaml") // the pattern is valid
	for i, name := range names {
		names[i] = path.Dir(name)
	}
	return names
}
