package image

import (
	"regexp"
	"slices"
)

// The ways for a thread to learn which one it is. A name that only looks like one of them does no harm.
var asksIdentity = regexp.MustCompile(`\b(Current|RunningOn|WaitQueue|Stack\(|PrintStack)|"interlock/arch/seam"`)

// MayTellThreadsApart reports whether two threads that run the same code, with the same variables, could
// still act differently. Some of the built-in programs do.
func (p *Program) MayTellThreadsApart() bool {
	return p.Path == "" || slices.ContainsFunc(p.files, func(f stagedFile) bool { return asksIdentity.Match(f.text) })
}
