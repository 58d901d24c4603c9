package main

import "interlock/user/labs/races"

func init() { addCounterTests("counter", func() counter { return new(races.Counter) }) }
