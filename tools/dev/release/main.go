// Release is behind the make targets that produce something to hand out. It runs
// in the checkout, once bin/interlock is built.
//
//	release install|uninstall DESTDIR PREFIX
//	release dist OS/ARCH
//	release iso TARGET
package main

import (
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"strings"
)

const (
	command = "bin/interlock"
	distDir = "dist"
)

func main() {
	log.SetFlags(0)
	log.SetPrefix("error: ")
	if err := perform(os.Args[1:]); err != nil {
		log.Fatal(err)
	}
}

func perform(args []string) error {
	switch {
	case len(args) == 3 && args[0] == "install":
		return install(args[1], args[2])
	case len(args) == 3 && args[0] == "uninstall":
		return uninstall(args[1], args[2])
	case len(args) == 2 && args[0] == "dist":
		return writeTarball(args[1])
	case len(args) == 2 && args[0] == "iso":
		return writeISO(args[1])
	}
	return errors.New("use make install, make uninstall, make dist or make iso")
}

// ask returns what the interlock command prints.
func ask(args ...string) (string, error) {
	cmd := exec.Command(command, args...)
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("interlock %s: %w", strings.Join(args, " "), err)
	}
	return string(out), nil
}
