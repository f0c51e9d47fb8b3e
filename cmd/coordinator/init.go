package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"alea/examples"
	"alea/internal/cli"
	"alea/internal/document"
)

const defaultExample = "ishigami"

func newInit() *cobra.Command {
	names := examples.Names()
	return &cobra.Command{
		Use:       "init [EXAMPLE]",
		Short:     "Write a commented example into the current folder",
		Long:      fmt.Sprintf("Writes a commented example into the current folder: one of %s.\nThe default, %s, needs no simulator.", strings.Join(names, ", "), defaultExample),
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: names,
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
	example, err := fs.Sub(examples.Files, name)
	if err != nil {
		return err
	}
	files, err := fs.Glob(example, "*")
	if err != nil {
		return err
	}
	for _, file := range files {
		if _, err := os.Lstat(file); !errors.Is(err, os.ErrNotExist) {
			return cli.Inputf("%s already exists, and nothing was written; use another folder", file)
		}
	}
	if err := os.CopyFS(".", example); err != nil {
		return err
	}
	fmt.Printf("wrote %s; next:\n  coordinator run %s.yaml\n", strings.Join(files, ", "), name)
	return nil
}
