package main

import "interlock/user/labs/races"

func init() { addCounterTests("smp-counter", func() counter { return new(races.SMPCounter) }) }
