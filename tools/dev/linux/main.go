// Linux is `interlock bench` for Debian's Linux: the same benchmarks, flags and
// virtual machine. `make bench` runs the two side by side.
package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"log"
	"os"
	"regexp"
	"time"

	"github.com/spf13/pflag"

	"interlock/qemu"
	"interlock/tools/bench"
)

// bootOptions make Linux as preemptive as Interlock, and spare it what Interlock does not do either.
const bootOptions = "console=ttyS0 quiet printk.time=0 panic=-1 preempt=full mitigations=off nokaslr tsc=reliable"

func main() {
	log.SetFlags(0)
	log.SetPrefix("error: ")
	var s bench.Sitting
	s.AddFlags(pflag.CommandLine)
	pflag.Parse()
	if pflag.NArg() > 0 {
		log.Fatalf("unexpected argument %q: Linux always runs every benchmark", pflag.Arg(0))
	}
	if err := measure(&s); err != nil {
		log.Fatal(err)
	}
}

func measure(s *bench.Sitting) error {
	o, err := s.Machine()
	if err != nil {
		return err
	}
	kernel, err := findKernel()
	if err != nil {
		return err
	}
	initrd, err := kernel.initrd()
	if err != nil {
		return err
	}
	results, err := s.NewLog(os.Stdout, "linux "+kernel.release, regexp.MustCompile(""))
	if err != nil {
		return err
	}
	machine := qemu.Config{
		Kernel: kernel.image(), Initrd: initrd, CPUs: o.CPUs, RAM: o.RAM, ICount: s.Instructions, Emulated: o.Emulated,
		Args: []string{"-append", fmt.Sprintf("%s unit=%s round_ms=%d", bootOptions, s.Unit(), s.Round().Milliseconds())},
	}
	for range s.Count {
		if err := boot(machine, o.Timeout, results.Boot()); err != nil {
			return err
		}
	}
	return nil
}

func boot(c qemu.Config, timeout time.Duration, console io.Writer) error {
	machine, err := qemu.Start(context.Background(), c)
	if err != nil {
		return err
	}
	defer machine.Close()
	defer time.AfterFunc(timeout, machine.Kill).Stop()
	var shown bytes.Buffer
	for !bytes.Contains(shown.Bytes(), []byte("\nfinished")) {
		message, err := machine.Next()
		if err != nil {
			return fmt.Errorf("the Linux guest did not finish its benchmarks. Its console showed:\n%s", &shown)
		}
		if _, err := io.MultiWriter(console, &shown).Write(message.Data); err != nil {
			return err
		}
	}
	return nil
}
