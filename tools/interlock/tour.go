package main

import (
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"interlock/tools/image"
	"interlock/tools/launch"
	"interlock/tools/report"
)

func init() {
	root.AddCommand(&cobra.Command{
		Use:     "tour",
		GroupID: programCommands,
		Short:   "Run a few classic problems, and say what happened and why",
		Long: `Tour runs the starred programs of the catalogue on two CPUs. Some show a bug on purpose.
It fails only if one of them panics, hangs or cannot start.`,
		Example: "  interlock tour | less",
		Args:    needs(0),
		RunE:    tour,
	})
}

func tour(cmd *cobra.Command, _ []string) error {
	b, err := image.NewBuilder()
	if err != nil {
		return err
	}
	catalogue, err := launch.LoadCatalogue(cmd.Context(), b)
	if err != nil {
		return err
	}
	s := &screen{output: os.Stdout, words: report.NewPrinter(os.Stdout)} // The words are the point, so all is output.
	for _, p := range catalogue {
		if !p.Star {
			continue
		}
		s.say(fmt.Sprintf("%s\n%s\n\n", s.words.Paint(report.Bold, "== "+p.Name+": "+p.Summary), paragraph(p.About)))
		if len(p.Tour) == 0 {
			p.Tour = [][]string{nil}
		}
		for _, args := range p.Tour {
			if err := tourStop(cmd.Context(), b, s, append([]string{p.Name}, args...)); err != nil {
				return err
			}
		}
	}
	s.say("That was the tour. `interlock list` shows every program, and `interlock run FILE.go` runs yours.\n")
	return nil
}

// tourStop runs one program. Its arguments may include flags for the machine, such as --preempt=none.
func tourStop(ctx context.Context, b *image.Builder, s *screen, words []string) error {
	line := "interlock run " + strings.Join(words, " ")
	s.say(s.words.Paint(report.Bold, "$ "+line) + "\n")
	o, flags := launch.Defaults(), &cobra.Command{}
	addMachineFlags(flags, &o)
	if err := flags.ParseFlags(words); err != nil {
		return err
	}
	target, err := launch.Prepare(ctx, b, flags.Flags().Args(), image.Default)
	if err != nil {
		return err
	}
	s.follow(&o)
	result, err := launch.Run(ctx, target.Image, target.Args, o)
	if err != nil {
		return err
	}
	s.endLine()
	switch v := result.Verdict; {
	case v == report.OK:
		s.say(s.words.Paint(report.Good, "ok") + "\n\n")
	case v.ExitStatus() == report.ExitBug && v != report.Panic:
		s.say("\n")
	default:
		s.say(fmt.Sprintf("The tour stops here: `%s` should not end in this way.\n", line))
		return exitFor(v)
	}
	return nil
}
