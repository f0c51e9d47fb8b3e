package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"alea/internal/coordinator"
	"alea/internal/folder"
	"alea/internal/terminal"
)

func newReport() *cobra.Command {
	return &cobra.Command{
		Use:   "report DIR",
		Short: "Write DIR/report.html, with the conclusions, plots and conditions",
		Long: `Writes DIR/report.html, one file that needs nothing else, and prints its path.
The campaign may be finished, stopped or running. No run is made.`,
		Args: cobra.ExactArgs(1),
		RunE: onFolder(func(command *cobra.Command, f folder.Folder, _ []string) error {
			err := coordinator.Report(command.Context(), f)
			if err == nil {
				fmt.Println(terminal.Plain(f.Report()))
			}
			return err
		}),
	}
}
