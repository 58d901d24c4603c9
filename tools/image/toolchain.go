package image

import (
	"fmt"
	"go/version"
	"slices"
	"strings"
)

// This file holds all that depends on the version of Go: which releases work,
// and the flags that make them build a kernel.

// A release is a supported series of Go.
type release struct {
	series      string // As in "go1.26".
	example     string // A toolchain of the series, for advice.
	experiments string // GOEXPERIMENT.
}

var releases = []release{
	{series: "go1.26", example: "go1.26.8"},
	{series: "go1.27", example: "go1.27.3", experiments: "nosizespecializedmalloc"}, // One allocator entry point.
}

const (
	// The collector stops the world, so it needs no write barriers, and
	// a panic finds every deferred call on the thread's list.
	compileFlags = "-wb=false -d=noopendefer"

	// The compiler usually copies a function into its caller only if it makes one
	// call at most. This lets it copy a fast path whose slow path is a call.
	inlineFlags = "-l=4"

	// With intrinsics off, each atomic operation is a real call.
	atomicFlags = "-d=ssa/intrinsics/off"

	// Watched code calls the kernel before each memory access. With -race those calls
	// would have no sizes, and with -msan a struct that is copied to a local would count as unread.
	watchFlags = "-asan -l -d=ssa/intrinsics/off,checkptr=0"
)

// linkFlags make the Go linker stop at an object file: its external linker does nothing.
var linkFlags = []string{"-checklinkname=0", "-linkmode=external", "-extld=true", "-compressdwarf=false"}

// A Variant is one way to compile the kernel.
type Variant string

// The variants.
const (
	Default Variant = ""        // Locks and threads are checked.
	Fast    Variant = "fast"    // The checks are compiled away.
	Watched Variant = "watched" // The kernel sees each memory access of the program.
	Deep    Variant = "deep"    // It sees those inside the primitives too.
)

// Variants lists every variant.
var Variants = []Variant{Default, Fast, Watched, Deep}

// Tags returns the variant's build tags.
func (v Variant) Tags() []string {
	switch v {
	case Fast:
		return []string{"interlock", "fast"}
	case Watched:
		return []string{"interlock", "race"}
	case Deep:
		return []string{"interlock", "race", "deep"}
	}
	return []string{"interlock"}
}

// unguardedPackages are the standard packages whose values threads often share, although they have no lock.
var unguardedPackages = []string{"bufio", "bytes", "container/...", "math/rand/...", "strings"}

// inlinedLayers get inlineFlags. In the default build the primitives stay whole, for disasm and gdb.
var inlinedLayers = map[Variant][]string{Fast: {"arch", "sched", "sync"}, Default: {"arch", "sched"}}

// watchedPackages returns the patterns of the packages whose memory accesses the kernel sees.
func (v Variant) watchedPackages(own []string) []string {
	watched := slices.Concat([]string{"interlock/user/catalogue/..."}, unguardedPackages, own)
	switch v {
	case Watched:
		return watched
	case Deep:
		return append(watched, "interlock/sync", "interlock/kernel/std/channel")
	}
	return nil
}

// buildFlags returns the go command's flags for a program that has the given packages of its own.
func (v Variant) buildFlags(own []string) []string {
	flags := []string{"-trimpath", "-tags=" + strings.Join(v.Tags(), ","), "-gcflags=all=" + compileFlags}
	watched := v.watchedPackages(own)
	// Only the last -gcflags that matches a package counts, so each repeats compileFlags.
	for _, layer := range inlinedLayers[v] {
		flags = append(flags, "-gcflags=interlock/"+layer+"="+compileFlags+" "+inlineFlags)
	}
	if watched != nil {
		flags = append(flags, "-gcflags=sync/atomic="+compileFlags+" "+atomicFlags)
	}
	for _, pattern := range watched {
		flags = append(flags, "-gcflags="+pattern+"="+compileFlags+" "+watchFlags)
	}
	return flags
}

// findRelease returns the series of a Go version, or an error if it cannot build the kernel.
func findRelease(goVersion string) (release, error) {
	name, _, _ := strings.Cut(goVersion, " ") // Experiments may follow.
	var supported []string
	for _, r := range releases {
		if version.Lang(name) == r.series {
			return r, nil
		}
		supported = append(supported, strings.TrimPrefix(r.series, "go"))
	}
	return release{}, fmt.Errorf("%s cannot build the kernel, which needs Go %s.\nSet GOTOOLCHAIN=%s, and the go command will download that version",
		goVersion, strings.Join(supported, " or "), releases[len(releases)-1].example)
}
