//go:build interlock

package main

import (
	"errors"
	"interlock/arch/seam"
	"interlock/kernel/checks/lockstat"
)

func init() {
	commands = append(commands, command{"lockstat", "NAME [key=value…]", "Run a program, and count the waits for each lock", 1, -1, runCounted})
}

func runCounted(operands []string) error {
	if !seam.On {
		return errors.New("--fast compiles the counting away. Start the shell without it")
	}
	if _, err := prepare(operands[0], operands[1:]); err != nil {
		return run(operands) // It has the better message.
	}
	lockstat.Start()
	defer lockstat.Stop()
	return run(operands)
}
