package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"alea/internal/cli"
	"alea/internal/coordinator"
	"alea/internal/report"
)

func newCheck() *cobra.Command {
	var try bool
	command := &cobra.Command{
		Use:   "check FILE",
		Short: "Validate a campaign file, and show its inputs and its cost",
		Args:  cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			c, err := load(args[0], nil)
			if err != nil {
				return err
			}
			if try && len(c.Outputs) == 0 {
				return cli.Inputf("--try needs a model, and %s has none", args[0])
			}
			if err := report.WriteCheck(os.Stdout, c); err != nil || !try {
				return err
			}
			attempt, err := coordinator.Try(command.Context(), c)
			if err != nil {
				return err
			}
			return showAttempt("\none run at the medians", attempt)
		},
	}
	command.Flags().BoolVar(&try, "try", false, "make one run at the medians, and show what was read")
	return command
}

func showAttempt(title string, attempt *report.Attempt) error {
	if err := report.WriteAttempt(os.Stdout, title, attempt); err != nil {
		return err
	}
	if failure := attempt.Run.Failure(0); failure != nil {
		return fmt.Errorf("the run failed: %w", failure)
	}
	return nil
}
