package main

import (
	"os"

	"github.com/spf13/cobra"

	"interlock/tools/disasm"
	"interlock/tools/launch"
	"interlock/tools/report"
	"interlock/tools/symbols"
)

func init() {
	cmd := &cobra.Command{
		Use:     "disasm TARGET SYMBOL",
		GroupID: programCommands,
		Short:   "Show a function's machine code beside its source",
		Long: `Disasm shows the instructions of a function and of the closures in it, in the syntax of
Go's assembler (the destination comes last), and marks each access to shared memory.
SYMBOL may leave out the package and the receiver's (*).`,
		Example:           "  interlock disasm mine.go main.main\n  interlock disasm counter SpinLock.Lock --fast",
		Args:              needs(2, "TARGET", "SYMBOL"),
		ValidArgsFunction: completeTarget,
	}
	variant := addFastFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		target, err := prepare(cmd, args[:1], variant())
		if err != nil {
			return err
		}
		var program launch.Program
		if target.InCatalogue {
			catalogue, err := loadCatalogue(cmd)
			if err != nil {
				return err
			}
			program, err = catalogue.Find(args[0])
			if err != nil {
				return err
			}
		}
		return printCode(target, args[1], program.File)
	}
	root.AddCommand(cmd)
}

func printCode(target *launch.Target, name, preferredFile string) error {
	table, err := symbols.Open(target.Image)
	if err != nil {
		return err
	}
	defer table.Close()
	listings, err := disasm.Find(table, name, preferredFile)
	out := report.NewPrinter(os.Stdout)
	for i, l := range listings {
		if i > 0 {
			out.Printf("\n")
		}
		disasm.Print(out, table, l)
	}
	return err
}
