package main

import (
	"cmp"
	_ "embed"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"interlock/tools/launch"
	"interlock/tools/setup"
)

//go:embed grub.cfg
var grubConfig []byte

// writeISO makes a CD image from which GRUB boots a program, or the shell.
func writeISO(target string) error {
	maker, modules, err := setup.FindGRUB()
	if err != nil {
		return fmt.Errorf("%w. `%s setup grub` installs what is missing", err, command)
	}
	kernel, err := ask("build", "--", cmp.Or(target, launch.DefaultProgram))
	if err != nil {
		return err
	}
	work, err := os.MkdirTemp("", "interlock-iso-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(work)
	elf, err := os.ReadFile(strings.TrimSuffix(kernel, "\n"))
	if err != nil {
		return err
	}
	boot := filepath.Join(work, "disc", "boot")
	err = cmp.Or(os.MkdirAll(filepath.Join(boot, "grub"), 0o777),
		os.WriteFile(filepath.Join(boot, "interlock.elf"), elf, 0o666),
		os.WriteFile(filepath.Join(boot, "grub", "grub.cfg"), grubConfig, 0o666))
	if err != nil {
		return err
	}
	// Only the BIOS's GRUB: under UEFI the kernel would not find the ACPI tables.
	cmd := exec.Command(maker, "--directory="+modules, "--fonts=", "--locales=", "--themes=", "-o", "disc.iso", "disc")
	cmd.Dir = work
	if said, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", maker, err, said)
	}
	disc, err := os.ReadFile(filepath.Join(work, "disc.iso"))
	if err != nil {
		return err
	}
	return publish("interlock.iso", disc)
}
