package launch

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"

	"interlock/tools/image"
)

// The kernel's own main packages.
const (
	DefaultProgram = "interlock/user/shell" // The catalogue and the shell.
	TestProgram    = "interlock/user/tests"
	BenchProgram   = "interlock/user/bench"
)

// A Target is a program, built and ready to boot.
type Target struct {
	Image *image.Image
	Args  []string // Its os.Args.

	InCatalogue bool       // The default image is to look it up by name.
	Test        image.Test // The one that it runs, if the image has a package's tests.
}

// Prepare builds what a command line names: words[0] is a catalogue name, a Go file,
// a folder or the import path of a built-in main package, and the rest are its arguments.
func Prepare(ctx context.Context, b *image.Builder, words []string, v image.Variant) (*Target, error) {
	name, args := words[0], words[1:]
	program, start := image.Builtin(DefaultProgram), []string{"interlock", "run", name}
	isPath, err := namesPath(ctx, b, name)
	switch {
	case err != nil:
		return nil, err
	case isPath:
		program, err = b.Load(name, v)
		if err != nil {
			return nil, err
		}
		start = []string{strings.TrimSuffix(filepath.Base(program.Path), ".go")}
	case strings.HasPrefix(name, "interlock/user/"):
		program, start = image.Builtin(name), []string{filepath.Base(name)}
	}
	img, err := b.Build(ctx, program, v)
	return &Target{Image: img, Args: append(start, args...), InCatalogue: len(start) > 1}, err
}

// namesPath tells a file or folder from a built-in program. A bare word that is both means the
// catalogue's program, so that a command does the same in every folder; ./word is the user's.
func namesPath(ctx context.Context, b *image.Builder, name string) (bool, error) {
	_, missing := os.Stat(name)
	switch {
	case name == "":
		return false, errors.New("the program's name is empty. Name a Go file, a folder or a program of `interlock list`")
	case missing != nil && strings.HasPrefix(name, "interlock/user/"):
		return false, nil
	case strings.ContainsAny(name, "/."):
		return true, nil
	case missing != nil:
		return false, nil
	}
	catalogue, err := LoadCatalogue(ctx, b)
	if err != nil {
		return false, err
	}
	_, unknown := catalogue.Find(name)
	return unknown != nil, nil
}
