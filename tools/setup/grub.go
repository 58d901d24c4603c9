package setup

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
)

var grubPackages = map[Manager]string{
	Apt:    "grub-common grub-pc-bin xorriso mtools",
	Dnf:    "grub2-tools-extra grub2-pc-modules xorriso mtools",
	Pacman: "grub libisoburn mtools",
	Brew:   "i686-elf-grub xorriso mtools",
}

// FindGRUB returns the program that makes a bootable CD image, and the folder of GRUB's modules for a BIOS.
func FindGRUB() (maker, modules string, err error) {
	maker, err = onPath("grub-mkrescue", "grub2-mkrescue", "i686-elf-grub-mkrescue")()
	if err != nil {
		return "", "", errors.New("GRUB is missing")
	}
	if _, err := exec.LookPath("xorriso"); err != nil {
		return "", "", errors.New("xorriso is missing")
	}
	installed, err := filepath.EvalSymlinks(maker)
	if err != nil {
		return "", "", err
	}
	for _, lib := range []string{"lib", "lib/i686-elf"} {
		modules = filepath.Join(installed, "..", "..", lib, "grub", "i386-pc")
		if _, err := os.Stat(filepath.Join(modules, "multiboot.mod")); err == nil {
			return maker, modules, nil
		}
	}
	return "", "", errors.New("GRUB's modules for a BIOS are missing")
}

func findGRUB() (string, error) {
	maker, _, err := FindGRUB()
	return maker, err
}
