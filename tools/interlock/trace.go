package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/kballard/go-shellquote"
	"github.com/spf13/cobra"

	"interlock/tools/explore"
	"interlock/tools/launch"
	"interlock/tools/report"
	"interlock/tools/trace"
)

// A traceFlag is the file that --trace names, or empty.
type traceFlag string

// addTraceFlag gives a command --trace. A file that cannot be written is refused before anything runs.
func addTraceFlag(cmd *cobra.Command, f *traceFlag) {
	cmd.Flags().StringVar((*string)(f), "trace", "", "draw the schedule in a `file`: a page if it ends in .html, or .json for Perfetto")
	cmd.MarkFlagFilename("trace", "html", "json")
	cmd.PreRunE = func(cmd *cobra.Command, _ []string) error {
		if !cmd.Flags().Changed("trace") {
			return nil
		}
		return trace.Check(string(*f))
	}
}

// wholeSteps returns the length up to which the explorer is to tell every step of a schedule.
func (f traceFlag) wholeSteps() int {
	if f == "" {
		return 0
	}
	return 2000
}

// run is launch.Run, and draws the run if there is a file for that.
func (f traceFlag) run(cmd *cobra.Command, target *launch.Target, o launch.Options, s *screen) (*launch.Result, error) {
	if f == "" {
		return launch.Run(cmd.Context(), target.Image, target.Args, o)
	}
	recording, err := trace.Record(&o)
	if err != nil {
		return nil, err
	}
	defer recording.Close()
	result, err := launch.Run(cmd.Context(), target.Image, target.Args, o)
	if err != nil || result.Verdict == report.Error {
		return result, err
	}
	document, err := recording.Document(target.Image, typedCommand(), result.Result)
	return result, f.save(document, err, s)
}

// explored draws what a search or a replay has found. If that is nothing, it draws an ordinary run.
func (f traceFlag) explored(cmd *cobra.Command, target *launch.Target, model explore.Model, r *explore.Result) error {
	s := newScreen()
	switch {
	case f == "" || r.Verdict == report.Error:
		return nil
	case len(r.Counterexamples) > 0:
		document, err := trace.OfCounterexamples(target.Image, typedCommand(), model, r.Counterexamples)
		return f.save(document, err, s)
	case r.Verdict != report.OK:
		s.say(fmt.Sprintf("The search has no schedule to show, so %s was not written. interlock run --trace draws an ordinary run.\n", f))
		return nil
	}
	o := launch.Defaults()
	o.CPUs, o.Timeout = 1, 15*time.Second
	recording, err := trace.Record(&o)
	if err != nil {
		return err
	}
	defer recording.Close()
	result, err := launch.Run(cmd.Context(), target.Image, target.Args, o)
	if err != nil {
		return err
	}
	const preface = "No schedule goes wrong, so the trace shows an ordinary run on one CPU."
	document, err := recording.Document(target.Image, typedCommand(), result.Result)
	if err == nil {
		document.Preface(preface)
		s.say(preface + "\n")
	}
	return f.save(document, err, s)
}

// save writes a document, unless err says why there is none.
func (f traceFlag) save(document *trace.Document, err error, s *screen) error {
	if s.endLine(); errors.Is(err, trace.ErrNotDelivered) {
		s.say(fmt.Sprintf("%s was not written: %v.\n", f, err))
		return nil
	}
	if err == nil {
		err = document.Save(string(f))
	}
	if err != nil {
		return err
	}
	s.say(strings.TrimSpace(fmt.Sprintf("The trace is in %s. %s", f, document.Missing())) + "\n")
	return nil
}

// typedCommand returns the command line for a trace's heading. A trace gets passed on, so it names no folders.
func typedCommand() string {
	words := slices.Clone(os.Args)
	for i, word := range words {
		if filepath.IsAbs(word) {
			words[i] = filepath.Base(word)
		}
	}
	words[0] = "interlock"
	words = slices.DeleteFunc(words, func(word string) bool { return strings.HasPrefix(word, "--trace=") })
	if i := slices.Index(words, "--trace"); i >= 0 {
		words = slices.Delete(words, i, min(i+2, len(words)))
	}
	return shellquote.Join(words...)
}
