package held

// A Place is the top of a backtrace: enough to get from a checker to the program.
type Place [12]uintptr

// MainCode is where package main's functions lie, without the compiler's wrappers. It is set during boot.
var MainCode struct{ Start, Size uintptr }

// Record fills a blank place with the return addresses from its caller's outwards. Every lock pays
// for this, so it stops early if the lock was taken by package main: a report shows only the
// program's innermost line. The body is in place_amd64.s.
//
//go:noescape
func Record(p *Place)
