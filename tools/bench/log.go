package bench

import (
	"bytes"
	"fmt"
	"io"
	"regexp"
	"strings"
	"time"

	"interlock/qemu"
)

// A Log turns a guest's console into a file for benchstat. The guest's first
// program must begin by printing the line "started".
type Log struct {
	out      io.Writer
	heading  string // Printed before the first result.
	bootName string // Empty if the boot is not to be timed.

	began time.Time
	rest  []byte // The start of a line.
}

// NewLog returns the log of a kernel. The pattern says whether Boot is wanted.
func (s *Sitting) NewLog(out io.Writer, kernel string, pattern *regexp.Regexp) (*Log, error) {
	version, err := qemu.Version()
	l := &Log{out: out, heading: fmt.Sprintf("kernel: %s\nqemu: %s\n", kernel, version)}
	if !s.Instructions && pattern.MatchString("Boot") {
		l.bootName = fmt.Sprint("BenchmarkBoot-", s.cpus)
	}
	return l, err
}

// Boot starts the clock for a QEMU that is about to start, and returns its console.
func (l *Log) Boot() io.Writer {
	l.began, l.rest = time.Now(), nil
	return l
}

// Empty reports whether there has been no result.
func (l *Log) Empty() bool { return l.heading != "" }

// Write takes bytes from the console, and passes the results on.
func (l *Log) Write(p []byte) (int, error) {
	for l.rest = append(l.rest, p...); ; {
		text, rest, whole := bytes.Cut(l.rest, []byte("\n"))
		if !whole {
			return len(p), nil
		}
		line := strings.TrimSpace(string(text))
		l.rest = rest
		if line == "started" && l.bootName != "" {
			line = fmt.Sprintf("%s 1 %d ns/op", l.bootName, time.Since(l.began).Nanoseconds())
		}
		if strings.HasPrefix(line, "Benchmark") {
			if _, err := fmt.Fprintln(l.out, l.heading+line); err != nil {
				return 0, err
			}
			l.heading = ""
		}
	}
}
