package image

import (
	"cmp"
	"fmt"
	"go/build"
	"go/parser"
	"go/token"
	"go/version"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A copier fills a Program with copies of the packages that `go list` has found.
type copier struct {
	*Program
	builder *Builder
	variant Variant
	listed  map[string]*listedPackage
	copied  map[string]bool

	unstated string // The language of the user's module, if its go.mod states none.
}

// oldestLanguage is what the go command takes a go.mod to mean if it states no version.
const oldestLanguage = "1.16"

func (b *Builder) newCopier(target string, v Variant, listed []*listedPackage) *copier {
	c := &copier{builder: b, variant: v, listed: map[string]*listedPackage{}, copied: map[string]bool{}}
	c.Program = &Program{Path: target, modules: map[string]stagedModule{}, originals: map[string][]byte{}, borrowed: map[string]bool{}}
	for _, p := range listed {
		// A package that imports the one under test is listed as "name [other.test]". It has its usual files.
		name, _, isVariant := strings.Cut(p.ImportPath, " [")
		if !isVariant || c.listed[name] == nil {
			c.listed[name] = p
		}
	}
	return c
}

// A destination is where the copy of a package goes.
type destination struct{ module, importPath string }

// destinationOf adds a listed package's module to the program.
func (c *copier) destinationOf(p *listedPackage) destination {
	importPath, _, _ := strings.Cut(p.ImportPath, " [")
	if p.Standard {
		return destination{stockModule, importPath}
	}
	unstated := oldestLanguage
	if p.Module.Main {
		unstated = c.unstated
	}
	c.modules[p.Module.Path] = stagedModule{c.builder.language(cmp.Or(p.Module.GoVersion, unstated)), p.isEditable()}
	return destination{p.Module.Path, importPath}
}

// readSources reads the user's files of one package.
func readSources(files []string) (sources []*source, err error) {
	positions := token.NewFileSet()
	for _, file := range files {
		s, err := readSource(positions, file)
		if err != nil {
			return nil, err
		}
		s.countsTurns = slices.Contains(files, filepath.Join(filepath.Dir(file), TurnsFile)) && filepath.Base(file) != TurnsFile
		sources = append(sources, s)
	}
	return sources, nil
}

// goSources leaves out the assembly.
func goSources(sources []*source) []*source {
	return slices.DeleteFunc(slices.Clone(sources), func(s *source) bool { return s.syntax == nil })
}

// addOwn copies a package of the user's, and then what it imports.
func (c *copier) addOwn(to destination, sources []*source) error {
	c.packages = append(c.packages, to.importPath)
	for _, s := range sources {
		c.originals[s.path] = s.text
		c.ReadsInput = c.ReadsInput || s.syntax != nil && s.readsInput()
	}
	return c.addSources(to, sources)
}

// addSources copies the source of any package, and then what it imports.
func (c *copier) addSources(to destination, sources []*source) error {
	c.copied[to.importPath] = true
	hasGenerics := to.module == stockModule || version.Compare("go"+c.modules[to.module].language, "go1.18") >= 0 // The marks need them.
	if c.variant.isWatched() && hasGenerics {
		markChoices(goSources(sources))
	}
	for i, s := range sources {
		// Numbered names keep the files in order, and mean nothing special to the go command.
		c.files = append(c.files, stagedFile{to, fmt.Sprintf("f%04d%s", i, s.extension()), s.language(), s.staged(s.marks), s.staged(nil)})
	}
	for _, s := range goSources(sources) {
		for _, spec := range s.syntax.Imports {
			name, _ := strconv.Unquote(spec.Path.Value) // The parser has checked the quotes.
			if err := c.addImport(name, s.positions.Position(spec.Path.Pos())); err != nil {
				return err
			}
		}
	}
	return nil
}

// addImport copies an imported package, unless the kernel brings it. place is that of the import.
func (c *copier) addImport(importPath string, place token.Position) error {
	if c.copied[importPath] || c.builder.provides(importPath) {
		return nil
	}
	p := c.listed[importPath]
	if p == nil || p.Dir == "" || p.Module == nil {
		return errorAt(place, c.builder.whyMissing(importPath, p))
	}
	if err := c.refuseCgo(p); err != nil {
		return err
	}
	sources, err := readSources(p.paths(p.GoFiles, p.SFiles, withoutTests(p.InvalidGoFiles)))
	switch {
	case err != nil:
		return err
	case p.Error != nil && len(p.InvalidGoFiles) == 0: // Otherwise the compiler says it better, or the fault is in a test.
		return errorAt(place, fmt.Sprintf("cannot import %q: %s", importPath, p.Error.Err))
	}
	to := c.destinationOf(p)
	if err := c.addAsTheyAre(to, p.Dir, p.HFiles, p.EmbedFiles); err != nil {
		return err
	}
	if p.isEditable() {
		return c.addOwn(to, sources)
	}
	for _, s := range sources {
		c.borrowed[s.path] = true
	}
	if c.variant.isWatched() {
		c.addFile(to, "a_first.go", fmt.Appendf(nil, libraryBracket, p.Name, "var _ = func() bool { interlockHook.LibraryIsStarting = true; return true }()"))
		c.addFile(to, "z_last.go", fmt.Appendf(nil, libraryBracket, p.Name, "func init() { interlockHook.LibraryIsStarting = false }"))
	}
	return c.addSources(to, sources)
}

// libraryBracket is a dependency's first file and its last, which tell the explorer when it is being initialised.
const libraryBracket = "package %s\n\nimport interlockHook \"interlock/kernel/explore/hook\"\n\n%s\n"

func withoutTests(files []string) []string {
	return slices.DeleteFunc(slices.Clone(files), func(name string) bool { return strings.HasSuffix(name, "_test.go") })
}

// addAsTheyAre copies files under their own names, such as those that a package embeds.
func (c *copier) addAsTheyAre(to destination, dir string, lists ...[]string) error {
	for _, name := range slices.Concat(lists...) {
		text, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			return err
		}
		if path.Ext(name) == ".go" && path.Dir(name) == "." { // It would be compiled a second time.
			return fmt.Errorf("%s embeds %s, and Interlock cannot embed a package's own Go files. Move a copy to a folder below", dir, name)
		}
		c.addFile(to, name, text)
	}
	return nil
}

func (c *copier) addFile(to destination, name string, text []byte) {
	c.files = append(c.files, stagedFile{destination: to, name: name, text: text, unmarked: text})
}

// refuseCgo returns an error if the go command has left out a file for calling C, and the package has nothing in its place.
func (c *copier) refuseCgo(p *listedPackage) (refusal error) {
	for _, file := range p.paths(p.GoFiles) {
		if text, _ := os.ReadFile(file); len(p.IgnoredGoFiles) == 0 || strings.Contains(string(text), "!cgo") {
			return nil
		}
	}
	positions, chooser := token.NewFileSet(), c.variant.fileChooser()
	for _, file := range p.paths(p.IgnoredGoFiles) {
		wanted, _ := chooser.MatchFile(p.Dir, filepath.Base(file))
		syntax, err := parser.ParseFile(positions, file, nil, parser.ImportsOnly)
		if err != nil || !wanted && len(p.GoFiles) > 0 {
			continue
		}
		for _, spec := range syntax.Imports {
			if spec.Path.Value == `"C"` {
				return errorAt(positions.Position(spec.Path.Pos()), c.builder.whyMissing("C", nil))
			}
		}
	}
	return nil
}

// fileChooser returns the go command's rules for which files of a folder count.
func (v Variant) fileChooser() *build.Context {
	return &build.Context{GOOS: "linux", GOARCH: "amd64", Compiler: "gc", BuildTags: v.Tags(), ReleaseTags: build.Default.ReleaseTags}
}
