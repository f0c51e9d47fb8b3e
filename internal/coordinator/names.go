package coordinator

import (
	"encoding/json"
	"os"

	"alea/internal/folder"
	"alea/internal/result"
)

// AnalysisNames lists the analyses of a folder's last result, or nothing. It is
// for shell completion, which cannot wait for the store to be opened and checked.
func AnalysisNames(f folder.Folder) []string {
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
