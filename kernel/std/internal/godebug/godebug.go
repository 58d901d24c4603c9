//go:build interlock

// Package godebug replaces the standard library's switches for old behaviour.
// All of them keep their defaults.
package godebug

// A Setting is one switch.
type Setting struct{ name string }

// New returns the switch of that name.
func New(name string) *Setting { return &Setting{name} }

// Name returns the switch's name.
func (s *Setting) Name() string { return s.name }

// Value returns "", which selects the default.
func (s *Setting) Value() string { return "" }

// IncNonDefault would count a use of the old behaviour.
func (s *Setting) IncNonDefault() {}
