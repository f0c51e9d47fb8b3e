package cli

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// Files completes the files with some extensions, or with none given, all.
func Files(extensions ...string) cobra.CompletionFunc {
	if extensions == nil {
		return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault)
	}
	return cobra.FixedCompletions(extensions, cobra.ShellCompDirectiveFilterFileExt)
}

// Folders completes any folder.
func Folders(*cobra.Command, []string, string) ([]cobra.Completion, cobra.ShellCompDirective) {
	return nil, cobra.ShellCompDirectiveFilterDirs
}

// Complete sets up the shell completion of a command and of those under it, from
// the words that their help gives to arguments and flags, such as FILE. A word
// that is not in the table completes to nothing.
func Complete(command *cobra.Command, byWord map[string]cobra.CompletionFunc) *cobra.Command {
	find := func(word string) cobra.CompletionFunc {
		if complete, known := byWord[strings.Trim(word, "[]")]; known {
			return complete
		}
		return cobra.NoFileCompletions
	}
	words := strings.Fields(command.Use)[1:]
	command.ValidArgsFunction = func(command *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
		if len(args) >= len(words) {
			return cobra.NoFileCompletions(command, args, typed)
		}
		return find(words[len(args)])(command, args, typed)
	}
	command.Flags().VisitAll(func(flag *pflag.Flag) {
		word, _ := pflag.UnquoteUsage(flag)
		_ = command.RegisterFlagCompletionFunc(flag.Name, find(word)) // a flag that has its own keeps it
	})
	for _, below := range command.Commands() {
		Complete(below, byWord)
	}
	return command
}
