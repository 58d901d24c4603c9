// Shell is the kernel's default program. It holds the catalogue, and does one of
// three things for the host (docs/protocol.md):
//
//	interlock run NAME key=value…   runs one program
//	interlock list                  describes them all, as records
//	interlock shell                 reads commands from the console
package main

import (
	"interlock/user/catalogue"
	"interlock/user/program"
	"os"
)

func main() {
	switch args := os.Args[1:]; {
	case len(args) >= 2 && args[0] == "run":
		run, err := prepare(args[1], args[2:])
		if err != nil {
			program.Refuse(err.Error())
		}
		run()
	case len(args) == 1 && args[0] == "list":
		describeCatalogue()
	case len(args) == 0 || args[0] == "shell":
		converse()
	default:
		program.Refuse("the default program takes `run NAME key=value…`, `list` or `shell`")
	}
}

// prepare returns a program of the catalogue, bound to its parameters.
func prepare(name string, words []string) (run func(), err error) {
	p, err := program.Find(catalogue.Groups, name)
	if err != nil {
		return nil, err
	}
	args, err := p.Parse(words)
	return func() { p.Main(args) }, err
}
