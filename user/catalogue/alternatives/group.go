// Package alternatives shows ways to be atomic without naming a lock, and how to stay so across a crash.
package alternatives

import "interlock/user/program"

// Group is this section of the catalogue.
var Group = program.Group{Title: "Alternatives", Programs: []*program.Program{
	&bank,
	&parallelSum,
	&scheduleCheck,
	&transactions,
	&recovery,
}}
