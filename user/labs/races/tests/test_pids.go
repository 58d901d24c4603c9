package main

import "interlock/user/labs/races"

func init() { addTableTests("pids", func(n int) table { return races.NewPIDTable(n) }) }
