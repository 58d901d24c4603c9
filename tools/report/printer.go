package report

import (
	"fmt"
	"io"
	"os"
	"regexp"

	"golang.org/x/term"
)

// A Style is a way to set text off on a terminal.
type Style string

// The styles, as the parameters of ANSI's "select graphic rendition".
const (
	Bold   Style = "1"
	Faint  Style = "2"
	Good   Style = "1;32"
	Bad    Style = "1;31"
	Unsure Style = "1;33"
	Place  Style = "36"
)

// A Printer writes Interlock's own words.
type Printer struct {
	io.Writer
	Colour bool
}

// NewPrinter returns a printer for a file. It uses colour only on a terminal, and not under NO_COLOR.
func NewPrinter(f *os.File) Printer {
	return Printer{f, term.IsTerminal(int(f.Fd())) && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"}
}

// Printf prints as fmt.Printf does.
func (p Printer) Printf(format string, args ...any) { fmt.Fprintf(p, format, args...) }

// Paint returns text in a style, if the printer uses colour.
func (p Printer) Paint(style Style, text string) string {
	if !p.Colour {
		return text
	}
	return "\x1b[" + string(style) + "m" + text + "\x1b[0m"
}

var sourcePlace = regexp.MustCompile(`(?m)^( +)(\S.*?\.go:\d+)(  )`)

// Finding prints a finding.
func (p Printer) Finding(f Finding) {
	style := Bad
	if f.Kind.ExitStatus() == ExitNoAnswer {
		style = Unsure
	}
	message := sourcePlace.ReplaceAllString(f.Message, "${1}"+p.Paint(Place, "${2}")+"${3}")
	p.Printf("%s %s\n", p.Paint(style, string(f.Kind)+":"), message)
}
