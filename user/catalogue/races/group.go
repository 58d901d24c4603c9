// Package races shows what goes wrong without synchronisation.
package races

import "interlock/user/program"

// Group is this section of the catalogue.
var Group = program.Group{Title: "Races", Programs: []*program.Program{
	&counter,
	&pidRace,
	&ringBuffer,
	&countBuffer,
	&preemption,
}}
