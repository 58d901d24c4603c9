package main

import (
	"os"
	"slices"

	"github.com/spf13/cobra"

	"interlock/tools/image"
	"interlock/tools/launch"
	"interlock/tools/report"
)

func init() {
	cmd := &cobra.Command{
		Use:     "list",
		GroupID: programCommands,
		Short:   "List the programs of the catalogue",
		Example: "  interlock list\n  interlock list --json | jq -r '.programs[].name'",
		Args:    needs(0),
	}
	asJSON := cmd.Flags().Bool("json", false, "print one JSON object with every program and its parameters")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		catalogue, err := loadCatalogue(cmd)
		if err != nil {
			return err
		}
		if *asJSON {
			return report.WriteJSON(os.Stdout, map[string]launch.Catalogue{"programs": catalogue})
		}
		printCatalogue(report.NewPrinter(os.Stdout), catalogue)
		return nil
	}
	root.AddCommand(cmd)
}

func loadCatalogue(cmd *cobra.Command) (launch.Catalogue, error) {
	b, err := image.NewBuilder()
	if err != nil {
		return nil, err
	}
	return launch.LoadCatalogue(cmd.Context(), b)
}

func printCatalogue(out report.Printer, catalogue launch.Catalogue) {
	var groups []string
	width := 0
	for _, p := range catalogue {
		width = max(width, len(p.Name))
		if !slices.Contains(groups, p.Group) {
			groups = append(groups, p.Group)
		}
	}
	for _, group := range groups {
		out.Printf("%s\n", out.Paint(report.Bold, group))
		for _, p := range catalogue {
			if p.Group == group {
				out.Printf("  %-*s  %s\n", width, p.Name, p.Summary)
			}
		}
		out.Printf("\n")
	}
	out.Printf("`interlock show NAME` explains a program, and `interlock run NAME` runs it.\n")
}

// completeTarget offers the catalogue's names, or else files, and then the program's parameters.
func completeTarget(cmd *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
	catalogue, _ := loadCatalogue(cmd)
	var offers []string
	if len(args) == 0 {
		for _, p := range catalogue {
			offers = append(offers, cobra.CompletionWithDesc(p.Name, p.Summary))
		}
		return offers, cobra.ShellCompDirectiveDefault
	}
	p, _ := catalogue.Find(args[0])
	for _, param := range p.Params {
		for _, choice := range param.Choices {
			offers = append(offers, param.Name+"="+choice)
		}
		if len(param.Choices) == 0 {
			offers = append(offers, param.Name+"="+string(param.Default))
		}
	}
	return offers, cobra.ShellCompDirectiveNoFileComp
}
