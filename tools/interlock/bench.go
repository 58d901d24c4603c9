package main

import (
	"errors"
	"fmt"
	"os"
	"regexp"

	"github.com/spf13/cobra"

	"interlock/tools/bench"
	"interlock/tools/image"
	"interlock/tools/launch"
	"interlock/tools/report"
)

// A benchCommand holds the flags of `interlock bench`.
type benchCommand struct {
	sitting bench.Sitting
	preempt string
	checks  bool
}

func init() {
	b := &benchCommand{}
	cmd := &cobra.Command{
		Use:     "bench [PATTERN]",
		GroupID: setupCommands,
		Short:   "Measure the primitives and the scheduler",
		Long: `Bench runs the benchmarks that are compared with Linux, in the --fast build on emulated CPUs,
and prints Go's benchmark format, which benchstat reads.
PATTERN is a regular expression, in either case. It can also choose Scale, Fairness and WakeDelay.`,
		Example: `  interlock bench --icount                  instructions for each operation
  interlock bench 'mutex|boot' --count 5    time, on two parallel CPUs
  interlock bench scale --icount            from 10 to 10,000 threads
  interlock bench wakedelay --icount --preempt voluntary`,
		Args:              needs(1),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              b.run,
	}
	cmd.Flags().SortFlags = false
	b.sitting.AddFlags(cmd.Flags())
	addPreemptFlag(cmd, &b.preempt, launch.Defaults().Preempt)
	cmd.Flags().BoolVar(&b.checks, "checks", false, "measure the default build, with its checks")
	root.AddCommand(cmd)
}

func (b *benchCommand) run(cmd *cobra.Command, args []string) error {
	o, err := b.sitting.Machine()
	o.Preempt = b.preempt
	if err == nil {
		err = o.Check()
	}
	if err != nil {
		return err
	}
	words, pattern := []string{launch.BenchProgram, b.sitting.Unit(), fmt.Sprint(b.sitting.Round().Milliseconds())}, regexp.MustCompile("")
	if len(args) > 0 && args[0] != "" {
		if _, err := regexp.Compile(args[0]); err != nil {
			return fmt.Errorf("PATTERN must be a regular expression, such as 'mutex|yield': %w", err)
		}
		pattern = regexp.MustCompile("(?i)" + args[0])
		words = append(words, pattern.String())
	}
	variant, kernel := image.Fast, "interlock "+version
	if b.checks {
		variant, kernel = image.Default, kernel+" checked"
	}
	target, err := prepare(cmd, words, variant)
	if err != nil {
		return err
	}
	log, err := b.sitting.NewLog(os.Stdout, kernel, pattern)
	if err != nil {
		return err
	}
	for range b.sitting.Count {
		o.Output = log.Boot()
		result, err := launch.Run(cmd.Context(), target.Image, target.Args, o)
		if err != nil {
			return err
		}
		if result.Verdict != report.OK {
			report.NewPrinter(os.Stderr).Finding(result.Findings[0])
			return exitFor(result.Verdict)
		}
		if log.Empty() {
			return errors.New("no benchmark matches PATTERN on this machine. `interlock bench .` runs all; the contended ones need two CPUs, and Boot needs real time")
		}
	}
	return nil
}
