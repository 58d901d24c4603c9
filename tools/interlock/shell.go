package main

import (
	"bytes"
	"io"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"interlock/tools/launch"
)

func init() {
	o := launch.Defaults()
	cmd := &cobra.Command{
		Use:     "shell",
		GroupID: programCommands,
		Short:   "Boot the kernel and type commands at its prompt",
		Long: `Shell gives the kernel's own prompt, where ` + "`help`" + ` lists the commands.
Ctrl-C stops a program, and exit or Ctrl-D leaves. After a finding the machine boots again.`,
		Example: "  interlock shell --cpus 4\n  echo 'run counter lock=spin' | interlock shell",
		Args:    needs(0),
	}
	addMachineFlags(cmd, &o)
	addDiskFlag(cmd, &o)
	variant := addFastFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := o.Check(); err != nil {
			return err
		}
		target, err := prepare(cmd, []string{launch.DefaultProgram}, variant())
		if err != nil {
			return err
		}
		s := newScreen()
		restore, err := s.takeTerminal()
		if err != nil {
			return err
		}
		defer restore()
		defer s.endLine()
		s.follow(&o)
		o.Input = os.Stdin
		result, err := launch.Shell(cmd.Context(), target.Image, o)
		if err != nil {
			return err
		}
		return exitFor(result.Verdict)
	}
	root.AddCommand(cmd)
}

// takeTerminal sends each key straight to the kernel, which does its own echo and line editing.
func (s *screen) takeTerminal() (restore func(), err error) {
	keyboard := int(os.Stdin.Fd())
	if !term.IsTerminal(keyboard) {
		return func() {}, nil
	}
	saved, err := term.MakeRaw(keyboard)
	if term.IsTerminal(int(os.Stdout.Fd())) {
		s.output = rawTerminal{s.output}
	}
	if term.IsTerminal(int(os.Stderr.Fd())) {
		s.words.Writer = rawTerminal{s.words.Writer}
	}
	return func() { term.Restore(keyboard, saved) }, err
}

// A rawTerminal needs a carriage return before each newline.
type rawTerminal struct{ io.Writer }

func (t rawTerminal) Write(p []byte) (int, error) {
	_, err := t.Writer.Write(bytes.ReplaceAll(p, []byte("\n"), []byte("\r\n")))
	return len(p), err
}
