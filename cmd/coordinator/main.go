// Command coordinator runs uncertainty studies, and reports on them.
package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"alea/internal/campaign"
	"alea/internal/cli"
	"alea/internal/terminal"
)

func main() { os.Exit(cli.Main(newRoot())) }

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "coordinator",
		Short: "Uncertainty studies on costly simulators",
		Long: `Alea runs uncertainty studies on costly simulators. A campaign file names the
inputs' laws, the model and the analyses. Every finished run is stored, so the
same command starts a campaign, resumes it, and extends it.

Exit status: 0 every analysis finished; 1 one could not conclude, or the campaign
broke; 2 wrong usage or input, with nothing run; 128 + signal when interrupted.`,
		Example: "  coordinator init\n  coordinator run ishigami.yaml",
		RunE: func(command *cobra.Command, _ []string) error {
			return cli.InputError{Err: errors.New(command.UsageString())}
		},
	}
	cobra.EnableCommandSorting = false
	root.AddCommand(newInit(), newCheck(), newRun(), newStatus(), newReport(), newExport(), newRerun(), newVerify(), newFit(), newPredict(), newSchema())
	return cli.Complete(root, completions)
}

// load reads a campaign file, and shows its warnings.
func load(path string, seed *int) (*campaign.Campaign, error) {
	c, err := campaign.Load(path, seed)
	if err != nil {
		return nil, cli.InputError{Err: err}
	}
	warn(c.Warnings)
	return c, nil
}

func warn(warnings []string) {
	for _, warning := range warnings {
		fmt.Fprintln(os.Stderr, "warning:", terminal.Plain(warning))
	}
}
