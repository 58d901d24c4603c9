package e2e

import (
	"bufio"
	"debug/elf"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// The budgets of docs/performance.md. They are measured, and never asserted.

const editedProgram = `package main

import "fmt"

func main() {
	c := make(chan int64)
	go func() { c <- %d }()
	fmt.Println(<-c)
}
`

func BenchmarkFirstLine(b *testing.B) {
	file := Save(b, fmt.Sprintf(editedProgram, 0))
	b.Run("catalogue", func(b *testing.B) { timeFirstLine(b, func() {}, "run", "counter") })
	b.Run("unchanged", func(b *testing.B) { timeFirstLine(b, func() {}, "run", file) })
	b.Run("edited", func(b *testing.B) {
		edit := func() {
			require.NoError(b, os.WriteFile(file, fmt.Appendf(nil, editedProgram, time.Now().UnixNano()), 0o666))
		}
		timeFirstLine(b, edit, "run", file)
	})
}

// timeFirstLine reports the time from starting the command to its first line of
// output, and the size of the image. The first run only warms the caches.
func timeFirstLine(b *testing.B, prepare func(), args ...string) {
	var times []float64
	once := func() {
		prepare()
		cmd := Command{Args: args}.Cmd(b)
		output, err := cmd.StdoutPipe()
		require.NoError(b, err)
		began := time.Now()
		require.NoError(b, cmd.Start())
		lines := bufio.NewScanner(output)
		require.True(b, lines.Scan(), "the program printed nothing")
		times = append(times, time.Since(began).Seconds())
		for lines.Scan() {
		}
		cmd.Wait() // The catalogue's counter is meant to end in a finding.
	}
	once()
	for times = nil; b.Loop(); {
		once()
	}
	slices.Sort(times)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(times[0], "best-s")
	b.ReportMetric(times[len(times)/2], "median-s")
	reportImageSize(b, args[1])
}

// reportImageSize gives what QEMU loads, and the whole file with its debugging information.
func reportImageSize(b *testing.B, target string) {
	path := strings.TrimSpace(Interlock(b, "build", target).Stdout)
	image, err := elf.Open(path)
	require.NoError(b, err)
	defer image.Close()
	var loaded uint64
	for _, segment := range image.Progs {
		if segment.Type == elf.PT_LOAD {
			loaded += segment.Filesz
		}
	}
	info, err := os.Stat(path)
	require.NoError(b, err)
	b.ReportMetric(float64(loaded)/1e6, "loaded-MB")
	b.ReportMetric(float64(info.Size())/1e6, "file-MB")
}
