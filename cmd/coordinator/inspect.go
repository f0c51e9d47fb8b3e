package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"alea/internal/cli"
	"alea/internal/coordinator"
	"alea/internal/folder"
	"alea/internal/report"
	"alea/internal/result"
	"alea/internal/terminal"
)

// onFolder adapts a command whose first argument is a campaign's folder.
func onFolder(do func(*cobra.Command, folder.Folder, []string) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		f, err := folder.Find(args[0])
		if err != nil {
			return cli.InputError{Err: err}
		}
		return do(command, f, args[1:])
	}
}

func newStatus() *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use:   "status DIR",
		Short: "Show progress, workers, failures and the estimates so far",
		Args:  cobra.ExactArgs(1),
		RunE: onFolder(func(command *cobra.Command, f folder.Folder, _ []string) error {
			var status *report.Status
			err := coordinator.Inspect(command.Context(), f, func(view coordinator.View) (err error) {
				status, err = view.Status(command.Context())
				return err
			})
			switch {
			case err != nil:
				return err
			case asJSON:
				return result.WriteJSON(os.Stdout, status)
			}
			return report.WriteStatus(os.Stdout, status)
		}),
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return command
}

func newExport() *cobra.Command {
	return &cobra.Command{
		Use:   "export DIR",
		Short: "Print every run as CSV",
		Args:  cobra.ExactArgs(1),
		RunE: onFolder(func(command *cobra.Command, f folder.Folder, _ []string) error {
			return coordinator.Inspect(command.Context(), f, func(view coordinator.View) error {
				return view.Export(command.Context(), os.Stdout)
			})
		}),
	}
}

func newRerun() *cobra.Command {
	return &cobra.Command{
		Use:   "rerun DIR RUN",
		Short: "Make one run again in a folder that is kept, and store nothing",
		Long: `Makes one run again, here, with the model as it was last run, and keeps its folder.
RUN is a name from the column "run" of the export, or the number of a row there.`,
		Example: "  coordinator rerun filter.campaign sobol8.A:17",
		Args:    cobra.ExactArgs(2),
		RunE: onFolder(func(command *cobra.Command, f folder.Folder, args []string) error {
			attempt, err := coordinator.Rerun(command.Context(), f, args[0])
			if err != nil {
				return err
			}
			return showAttempt("run "+attempt.Run.ID(0).String(), attempt)
		}),
	}
}

func newVerify() *cobra.Command {
	var target string
	command := &cobra.Command{
		Use:   "verify DIR",
		Short: "Check the store, or copy what is sound of a damaged one",
		Args:  cobra.ExactArgs(1),
		RunE: onFolder(func(_ *cobra.Command, f folder.Folder, _ []string) error {
			if target == "" {
				counts, err := coordinator.Verify(f)
				if err == nil {
					fmt.Printf("%s is sound: %s, %d of them failed\n", terminal.Plain(f.Store()), report.Plural(counts.Total, "run"), counts.Failed)
				}
				return err
			}
			counts, err := coordinator.Salvage(f, folder.Folder(target))
			if err == nil {
				fmt.Printf("salvaged %s. To make any that are missing:\n  %s\n",
					report.Plural(counts.Total, "run"), terminal.Plain(terminal.Quote("coordinator", "run", "FILE", "--dir", target)))
			}
			return err
		}),
	}
	command.Flags().StringVar(&target, "salvage", "", "copy every sound run into the new folder `NEWDIR`")
	return command
}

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
