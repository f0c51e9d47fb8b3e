package main

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"alea/examples"
	"alea/internal/cli"
	"alea/internal/document"
	"alea/internal/result"
	"alea/internal/schema"
)

const defaultExample = "ishigami"

func newInit() *cobra.Command {
	names := examples.Names()
	return &cobra.Command{
		Use:   "init [EXAMPLE]",
		Short: "Write a commented example into the current folder",
		Long:  fmt.Sprintf("Writes a commented example into the current folder: one of %s.\nThe default, %s, needs no simulator.", strings.Join(names, ", "), defaultExample),
		Args:  cobra.MaximumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			name := append(args, defaultExample)[0]
			if !slices.Contains(names, name) {
				return cli.Inputf("unknown example %q%s", name, document.Suggest(name, names))
			}
			return writeExample(name)
		},
	}
}

func writeExample(name string) error {
	files, err := examples.Files(name)
	if err != nil {
		return err
	}
	names := slices.Sorted(maps.Keys(files))
	for _, file := range names {
		if _, err := os.Lstat(file); !errors.Is(err, os.ErrNotExist) {
			return cli.Inputf("%s already exists, and nothing was written; use another folder", file)
		}
	}
	for _, file := range names {
		if err := os.WriteFile(file, files[file], 0o666); err != nil {
			return err
		}
	}
	fmt.Printf("wrote %s; next:\n", strings.Join(names, ", "))
	for _, command := range examples.Commands(files[name+".yaml"]) {
		fmt.Println("  " + command)
	}
	return nil
}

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
