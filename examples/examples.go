// Package examples bundles the example campaigns, for `coordinator init`.
package examples

import "embed"

// Files holds a folder for each example, with a campaign file of the same name.
//
//go:embed */*.yaml */*.cir */*.inp
var Files embed.FS
