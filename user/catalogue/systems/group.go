// Package systems shows the primitives of Solaris and Windows.
package systems

import "interlock/user/program"

// Group is this section of the catalogue.
var Group = program.Group{Title: "Real systems", Programs: []*program.Program{
	&adaptiveMutex,
	&dispatcher,
}}
