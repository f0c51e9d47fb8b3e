package main

import (
	"os"
	"strings"

	"github.com/spf13/cobra"

	"alea/internal/campaign"
	"alea/internal/cli"
	"alea/internal/coordinator"
	"alea/internal/folder"
	"alea/proto/controlv1"
)

func newPredict() *cobra.Command {
	request := new(controlv1.PredictRequest)
	command := &cobra.Command{
		Use:   "predict DIR ANALYSIS TABLE",
		Short: "Print a fitted surrogate's predictions as CSV",
		Long: `Prints each point of TABLE, which has a column for every input that varies, with the
outputs that the surrogate of ANALYSIS gives there. Where it has a standard deviation,
that follows in a column such as y_sd. No run is made.`,
		Example: "  coordinator predict beam.campaign fit points.csv > predicted.csv",
		Args:    cobra.ExactArgs(3),
		RunE: onFolder(func(command *cobra.Command, f folder.Folder, args []string) (err error) {
			request.Analysis, request.Path = strings.ToValidUTF8(args[0], "?"), strings.ToValidUTF8(args[1], "?")
			if request.Content, err = campaign.ReadTableFile(args[1]); err != nil {
				return cli.InputError{Err: err}
			}
			return coordinator.Inspect(command.Context(), f, func(view coordinator.View) error {
				warnings, err := view.Predict(command.Context(), request, os.Stdout)
				warn(warnings)
				return err
			})
		}),
	}
	command.Flags().StringVar(&request.Sheet, "sheet", "", "the `name` of a workbook's sheet")
	command.Flags().StringVar(&request.Decimal, "decimal", "", "the decimal `mark`, point or comma, where the numbers do not show it")
	return command
}
