package main

import (
	"fmt"

	"github.com/spf13/cobra"
)

func init() {
	cmd := &cobra.Command{
		Use:               "build TARGET",
		GroupID:           programCommands,
		Short:             "Build a program's kernel image, and print its path",
		Long:              "Build prints the path of a Multiboot ELF file with debugging information. The file is in the cache: copy it to keep it.",
		Example:           `  objdump -h "$(interlock build mine.go)"`,
		Args:              needs(1, "TARGET"),
		ValidArgsFunction: completeTarget,
	}
	variant := addFastFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, words []string) error {
		target, err := prepare(cmd, words, variant())
		if err != nil {
			return err
		}
		_, err = fmt.Println(target.Image.ELF)
		return err
	}
	root.AddCommand(cmd)
}
