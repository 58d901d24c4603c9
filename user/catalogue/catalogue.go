// Package catalogue lists the programs of the default image: the synchronisation
// chapter of a course, runnable. Wrong algorithms are included on purpose.
//
// Each group is a package, and each program a file. To add a program, describe
// it with a program.Program, name it in its group.go, and make docs/programs.md again with
// `go test ./tools/e2e -run ProgramsPage -update-programs`.
package catalogue

import (
	"interlock/user/catalogue/alternatives"
	"interlock/user/catalogue/classics"
	"interlock/user/catalogue/hardware"
	"interlock/user/catalogue/monitors"
	"interlock/user/catalogue/races"
	"interlock/user/catalogue/semaphores"
	"interlock/user/catalogue/software"
	"interlock/user/catalogue/systems"
	"interlock/user/program"
)

// Groups holds every program, in teaching order.
var Groups = []program.Group{
	races.Group,
	software.Group,
	hardware.Group,
	semaphores.Group,
	classics.Group,
	monitors.Group,
	systems.Group,
	alternatives.Group,
}
