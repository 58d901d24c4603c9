package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/mitchellh/go-wordwrap"
	"github.com/spf13/cobra"

	"interlock/tools/launch"
	"interlock/tools/report"
)

func init() {
	cmd := &cobra.Command{
		Use:               "show NAME",
		GroupID:           programCommands,
		Short:             "Explain a program of the catalogue: its lesson, parameters and source",
		Example:           "  interlock show philosophers\n  interlock show counter --source | less",
		Args:              needs(1, "NAME"),
		ValidArgsFunction: completeTarget,
	}
	source := cmd.Flags().Bool("source", false, "print the program's source")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		catalogue, err := loadCatalogue(cmd)
		if err != nil {
			return err
		}
		p, err := catalogue.Find(args[0])
		if err != nil {
			return err
		}
		if !*source {
			printProgram(report.NewPrinter(os.Stdout), p)
			return nil
		}
		text, err := os.ReadFile(p.File)
		if err == nil {
			_, err = os.Stdout.Write(text)
		}
		return err
	}
	root.AddCommand(cmd)
}

func printProgram(out report.Printer, p launch.Program) {
	out.Printf("%s: %s\n\n%s\n", out.Paint(report.Bold, p.Name), p.Summary, paragraph(p.About))
	if len(p.Params) > 0 {
		out.Printf("\n%s\n", out.Paint(report.Bold, "Parameters"))
	}
	for _, param := range p.Params {
		values := strings.Join(param.Choices, "|")
		if values == "" && param.Max > 0 {
			values = fmt.Sprintf("%d..%d", param.Min, param.Max)
		} else if values == "" {
			values = "…"
		}
		out.Printf("  %s=%s (default %s)\n", param.Name, values, param.Default)
		if param.About != "" {
			out.Printf("      %s\n", param.About)
		}
	}
	out.Printf("\nRun it:   interlock run %s\nRead it:  interlock show %[1]s --source   (%s)\n", p.Name, p.File)
}

// paragraph breaks text into lines that fit a terminal. Blank lines stay.
func paragraph(text string) string {
	parts := strings.Split(strings.TrimSpace(text), "\n\n")
	for i, part := range parts {
		parts[i] = wordwrap.WrapString(strings.Join(strings.Fields(part), " "), 80)
	}
	return strings.Join(parts, "\n\n")
}
