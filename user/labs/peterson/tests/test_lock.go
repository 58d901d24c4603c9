package main

import "interlock/user/labs/peterson"

func init() { addLockTests("lock", func() lock { return new(peterson.Lock) }) }
