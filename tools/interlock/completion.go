package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"
)

func init() {
	root.AddCommand(&cobra.Command{
		Use:     "completion SHELL",
		GroupID: setupCommands,
		Short:   "Print the script that makes Tab work in bash, zsh or fish",
		Long: `Completion prints a script that completes commands, flags, programs and their parameters.
An installation has these scripts already. The one for bash needs the package bash-completion.`,
		Example: `  source <(interlock completion bash)
  source <(interlock completion zsh)
  interlock completion fish | source`,
		Args:      needs(1, "SHELL"),
		ValidArgs: []string{"bash", "zsh", "fish"},
		RunE: func(cmd *cobra.Command, args []string) error {
			switch args[0] {
			case "bash":
				return root.GenBashCompletionV2(os.Stdout, true)
			case "zsh":
				return root.GenZshCompletion(os.Stdout)
			case "fish":
				return root.GenFishCompletion(os.Stdout, true)
			}
			return usageError(cmd, fmt.Errorf("SHELL must be bash, zsh or fish, not %q", args[0]))
		},
	})
}
