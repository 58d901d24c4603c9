// Lint is `make lint`: it runs go vet and staticcheck on the code as the host
// sees it, and then on the kernel as each variant compiles it. Its argument is staticcheck's path.
package main

import (
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"interlock/tools/image"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: lint STATICCHECK")
	}
	if clean, err := lintAll(os.Args[1]); err != nil {
		log.Fatal(err)
	} else if !clean {
		os.Exit(1)
	}
}

func lintAll(staticcheck string) (clean bool, err error) {
	b, err := image.NewBuilder()
	if err != nil {
		return false, err
	}
	env, err := b.Environ()
	if err != nil {
		return false, err
	}
	packages, err := b.Packages()
	if err != nil {
		return false, err
	}
	// Inside our module, each import of the kernel would have two meanings.
	outside, err := os.MkdirTemp("", "interlock-lint-")
	if err != nil {
		return false, err
	}
	defer os.RemoveAll(outside)
	if err := os.WriteFile(filepath.Join(outside, "go.mod"), []byte("module lint\n\ngo 1.26\n"), 0o666); err != nil {
		return false, err
	}
	host := linter{goCommand: filepath.Join(b.StockRoot, "bin", "go"), staticcheck: staticcheck, dir: b.Root}
	kernel := host
	kernel.dir, kernel.env = outside, env

	clean = host.check("the host's view", "./...")
	for _, v := range image.Variants {
		tags := "-tags=" + strings.Join(v.Tags(), ",")
		// The library's own tests cannot be built on our runtime, and ours are checked in the host's view.
		clean = kernel.check("the kernel with "+tags, slices.Concat([]string{tags, "-tests=false"}, kernel.present(tags, packages))...) && clean
	}
	return clean, nil
}

// A linter runs the tools in one environment.
type linter struct {
	goCommand, staticcheck string
	dir                    string
	env                    []string
}

func (l linter) command(name string, args ...string) *exec.Cmd {
	cmd := exec.Command(name, args...)
	cmd.Dir, cmd.Env, cmd.Stderr = l.dir, l.env, os.Stderr
	return cmd
}

// present returns those of the packages that have files under the tags. If it cannot tell, the linters will say why.
func (l linter) present(tags string, packages []string) []string {
	out, err := l.command(l.goCommand, slices.Concat([]string{"list", "-e", tags, "-f={{if .GoFiles}}{{.ImportPath}}{{end}}"}, packages)...).Output()
	if err != nil {
		return packages
	}
	return strings.Fields(string(out))
}

// check runs both tools, and reports whether they had nothing to say.
func (l linter) check(what string, args ...string) bool {
	fmt.Println("Checking", what)
	clean := true
	for _, cmd := range []*exec.Cmd{l.command(l.goCommand, append([]string{"vet"}, args...)...), l.command(l.staticcheck, args...)} {
		cmd.Stdout = os.Stdout
		if err := cmd.Run(); err != nil {
			fmt.Printf("%s: %v\n", filepath.Base(cmd.Path), err)
			clean = false
		}
	}
	return clean
}
