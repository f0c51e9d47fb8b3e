package main

import (
	"os"

	"github.com/spf13/cobra"

	"alea/internal/result"
	"alea/internal/schema"
)

func newSchema() *cobra.Command {
	return &cobra.Command{
		Use:   "schema",
		Short: "Print the JSON Schema of the campaign file, for editors",
		Long: `Prints the JSON Schema of the campaign file, with which an editor completes keys
and marks unknown ones. For the YAML language server, begin the campaign file with

  # yaml-language-server: $schema=campaign.schema.json`,
		Example: "  coordinator schema > campaign.schema.json",
		Args:    cobra.NoArgs,
		RunE:    func(*cobra.Command, []string) error { return result.WriteJSON(os.Stdout, schema.Campaign()) },
	}
}
