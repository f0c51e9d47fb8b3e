package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"alea/examples"
	"alea/internal/cli"
	"alea/internal/folder"
	"alea/internal/result"
)

// completions says what may stand for each word of a usage line.
var completions = map[string]cobra.CompletionFunc{
	"FILE":     cli.Files("yaml", "yml", "json"),
	"TABLE":    cli.Files(),
	"DIR":      completeCampaignFolder,
	"NEWDIR":   cli.Folders,
	"EXAMPLE":  cobra.FixedCompletions(examples.Names(), cobra.ShellCompDirectiveNoFileComp),
	"ANALYSIS": completeAnalysis,
}

// completeCampaignFolder offers the campaigns' folders, or where there is none, any folder.
func completeCampaignFolder(_ *cobra.Command, _ []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	parent, start := filepath.Split(typed)
	entries, _ := os.ReadDir(parent + ".") // the shell has its turn if this cannot be read
	var found []cobra.Completion
	for _, entry := range entries {
		path := parent + entry.Name()
		if !strings.HasPrefix(entry.Name(), start) || entry.Type().IsRegular() {
			continue
		}
		if _, err := os.Stat(folder.Folder(path).Store()); err == nil {
			found = append(found, path)
		}
	}
	if found == nil {
		return nil, cobra.ShellCompDirectiveFilterDirs
	}
	return found, cobra.ShellCompDirectiveNoFileComp
}

// completeAnalysis follows a campaign's folder.
func completeAnalysis(_ *cobra.Command, args []string, _ string) ([]cobra.Completion, cobra.ShellCompDirective) {
	var names []cobra.Completion
	if len(args) > 0 {
		if f, err := folder.Find(args[0]); err == nil {
			names = analysisNames(f)
		}
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}

// analysisNames lists the analyses of a folder's last result, or nothing.
// Completion cannot wait for the store to be opened and checked.
func analysisNames(f folder.Folder) []string {
	var file struct{ Analyses result.Map[struct{}] }
	if text, err := os.ReadFile(f.Result()); err != nil || json.Unmarshal(text, &file) != nil {
		return nil
	}
	var names []string
	for _, entry := range file.Analyses {
		names = append(names, entry.Name)
	}
	return names
}
