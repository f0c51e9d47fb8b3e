package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"alea/internal/cli"
	"alea/internal/coordinator"
	"alea/internal/fit"
	"alea/internal/page"
	"alea/internal/report"
	"alea/internal/result"
)

func newFit() *cobra.Command {
	var request coordinator.FitRequest
	var asJSON bool
	var pagePath string
	command := &cobra.Command{
		Use:   "fit TABLE",
		Short: "Rank laws for measured data, and print lines for a campaign file",
		Example: `  coordinator fit tests.csv --html laws.html
  coordinator fit tests.xlsx --column strength --family weibull --by posterior`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			request.Path = args[0]
			for i, family := range request.Families {
				request.Families[i] = strings.ToLower(strings.TrimSpace(family))
			}
			if request.Prior = strings.Join(strings.Fields(request.Prior), " "); request.Prior != "" && request.Prior[0] != '{' {
				request.Prior = "{" + request.Prior + "}"
			}
			method, known := fit.MethodNamed(request.Method)
			if !known {
				return cli.Inputf("--by must be one of %s, got %q", strings.Join(fit.Methods, ", "), request.Method)
			}
			request.Method = method
			if width := request.Max - request.Min; !(width > 0) || math.IsInf(width, 0) {
				return cli.Inputf("--min and --max must be finite and in that order, got %v and %v", request.Min, request.Max)
			}
			if extension := strings.ToLower(filepath.Ext(pagePath)); pagePath != "" && extension != ".html" && extension != ".htm" {
				return cli.Inputf("--html names the page to write, which must end in .html, got %q", pagePath)
			}
			found, err := fitUntilInterrupted(command.Context(), request)
			switch {
			case err != nil:
				return err
			case asJSON:
				err = result.WriteJSON(os.Stdout, found)
			default:
				err = report.WriteFit(os.Stdout, found)
			}
			if pagePath != "" {
				err = errors.Join(err, writeFitPage(pagePath, found))
			}
			return err
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringArrayVar(&request.Columns, "column", nil, "a column's `name`, or its number from 1; may be repeated (default all)")
	flags.StringSliceVar(&request.Families, "family", nil, "the `families` to try, such as normal,weibull (default all)")
	flags.StringVar(&request.Method, "by", "likelihood", "the `method` for the lines to paste: likelihood, moments, map or posterior")
	flags.StringVar(&request.Prior, "prior", "", "the parameters' `laws`, such as '{mean: {dist: normal, mean: 10, sd: 1}}'")
	flags.Float64Var(&request.Min, "min", 0, "the lower `bound` of a beta law")
	flags.Float64Var(&request.Max, "max", 1, "the upper `bound` of a beta law")
	flags.StringVar(&request.Sheet, "sheet", "", "the `name` of a workbook's sheet")
	flags.StringVar(&request.Decimal, "decimal", "", "the decimal `mark`, point or comma, where the numbers do not show it")
	flags.IntVar(&request.Seed, "seed", 1, "the seed of the p-values")
	flags.StringVar(&pagePath, "html", "", "also write a page with histograms and QQ plots to `FILE`")
	flags.BoolVar(&asJSON, "json", false, "print the result as JSON, and nothing else")
	return command
}

func writeFitPage(path string, found *result.Fit) error {
	var text bytes.Buffer
	if err := page.WriteFit(&text, found, cli.Version()); err != nil {
		return err
	}
	if err := os.WriteFile(path, text.Bytes(), 0o666); err != nil {
		return fmt.Errorf("writing the page: %w", err)
	}
	return nil
}

// fitUntilInterrupted abandons the work on a signal: it has nothing to save.
func fitUntilInterrupted(ctx context.Context, request coordinator.FitRequest) (*result.Fit, error) {
	var found *result.Fit
	done := make(chan error, 1)
	go func() {
		var err error
		found, err = coordinator.Fit(request)
		done <- err
	}()
	select {
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	case err := <-done:
		if err != nil {
			return nil, cli.InputError{Err: err}
		}
		return found, nil
	}
}
