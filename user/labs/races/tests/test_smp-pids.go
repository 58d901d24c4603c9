package main

import "interlock/user/labs/races"

func init() { addTableTests("smp-pids", func(n int) table { return races.NewSMPPIDTable(n) }) }
