package image

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// bootImport is the file that makes a main package a kernel.
const (
	bootImportName = "zz_interlock_boot.go"
	bootImport     = "package main\n\nimport _ \"interlock/boot\"\n"
)

// ldFlags are GNU ld's. With -n it does not pad sections to whole pages in the file.
var ldFlags = []string{"-n", "--orphan-handling=error", "-z", "noexecstack"}

// A job is one build, in a scratch folder of its own.
type job struct {
	*Builder
	ctx context.Context
	dir string
	env []string
}

// run builds the program and writes its image to the file elf.
func (j *job) run(p *Program, v Variant, elf string) (err error) {
	if j.env, err = j.Environ(); err != nil {
		return err
	}
	archive, err := j.compile(p, v)
	if plain := p.withoutMarks(); err != nil && plain != nil {
		archive, err = j.compile(plain, v) // The compiler's messages must quote what the user wrote.
	}
	if err != nil {
		return err
	}
	flags := ldFlags
	if p.Path == "" { // It is built once and is large, so packing it is worth the time.
		flags = slices.Concat(flags, []string{"--compress-debug-sections=zlib"})
	}
	return j.link(archive, elf, slices.Concat(linkFlags, p.listenerFlags()), flags)
}

// stage writes the module that the go command will see.
func (j *job) stage(p *Program, v Variant) error {
	files := map[string][]byte{"go.mod": fmt.Appendf(nil, "module %s\n\ngo %s\n", p.module, strings.TrimPrefix(j.release.series, "go"))}
	for _, f := range p.files {
		files[f.name] = f.text
	}
	overlaid, err := j.overlaidFiles(p, v)
	if err != nil {
		return err
	}
	standIns := map[string]string{}
	for name, text := range overlaid {
		standIns[name] = fmt.Sprintf("overlaid%d.txt", len(standIns))
		files[standIns[name]] = text
	}
	files["overlay.json"], _ = json.Marshal(map[string]map[string]string{"Replace": standIns})
	for name, text := range files {
		name = filepath.Join(j.dir, name)
		if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
			return err
		}
		if err := os.WriteFile(name, text, 0o666); err != nil {
			return err
		}
	}
	return nil
}

// overlaidFiles returns what the go command must see in folders that we cannot write to.
func (j *job) overlaidFiles(p *Program, v Variant) (map[string][]byte, error) {
	goroot, err := j.goroot()
	if err != nil {
		return nil, err
	}
	src := filepath.Join(goroot, "src")
	mainDir := filepath.Join(src, p.main)
	if p.Path != "" {
		mainDir = filepath.Join(j.dir, strings.TrimPrefix(p.main, p.module))
	}
	files := map[string][]byte{filepath.Join(mainDir, bootImportName): []byte(bootImport)}
	if v.isWatched() {
		err = j.addWrappers(src, files)
	}
	return files, err
}

// compile compiles every package, lists them for the linker, and returns the main package's archive.
func (j *job) compile(p *Program, v Variant) (string, error) {
	if err := j.stage(p, v); err != nil {
		return "", err
	}
	list := []string{"list", "-deps", "-export", "-overlay=overlay.json", "-f={{if .Export}}packagefile {{.ImportPath}}={{.Export}}{{end}}"}
	out, said, err := j.command(j.goCommand(), slices.Concat(list, v.buildFlags(p.watched()), []string{p.main})...)
	if err != nil {
		return "", j.failure(err, compileError(said))
	}
	_, archive, _ := strings.Cut(out, "packagefile "+p.main+"=")
	archive, _, _ = strings.Cut(archive, "\n")
	return archive, os.WriteFile(filepath.Join(j.dir, "importcfg"), []byte(out), 0o666)
}

// link joins the Go code and the boot code.
func (j *job) link(archive, elf string, goFlags, flags []string) error {
	as, err := Binutil("as")
	if err != nil {
		return err
	}
	ld, err := Binutil("ld")
	if err != nil {
		return err
	}
	boot := filepath.Join(j.Root, "boot")
	for _, step := range [][]string{
		slices.Concat([]string{j.goCommand(), "tool", "link", "-importcfg=importcfg", "-tmpdir=.", "-o=unused"}, goFlags, []string{archive}),
		{as, "--64", "-I", boot, "-o", "boot.o", filepath.Join(boot, "boot.S")},
		slices.Concat([]string{ld, "-T", filepath.Join(j.Root, "linker.ld"), "-o", elf}, flags, []string{"boot.o", "go.o"}),
	} {
		if _, said, err := j.command(step[0], step[1:]...); err != nil {
			return j.failure(err, linkError(said))
		}
	}
	return nil
}

func (j *job) goCommand() string { return filepath.Join(j.StockRoot, "bin", "go") }

// command runs a tool in the job's folder and returns its standard output and error.
func (j *job) command(name string, args ...string) (out, said string, err error) {
	var stdout, stderr strings.Builder
	cmd := exec.CommandContext(j.ctx, name, args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = j.dir, &stdout, &stderr
	cmd.Env = slices.Concat(j.env, []string{"PWD=" + j.dir, "LC_ALL=C"}) // We read ld's messages.
	err = cmd.Run()
	return stdout.String(), stderr.String(), err
}

// failure chooses the best explanation of a tool's failure.
func (j *job) failure(err error, explained *SourceError) error {
	if j.ctx.Err() != nil {
		return j.ctx.Err()
	}
	if explained.Message == "" {
		return fmt.Errorf("the build failed: %w", err)
	}
	return explained
}
