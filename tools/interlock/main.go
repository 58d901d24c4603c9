// Interlock runs Go programs as threads of a bare-metal kernel under QEMU.
package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"time"

	"interlock/qemu"
	"interlock/tools/image"

	"github.com/spf13/cobra"
)

func main() {
	var cpus, seed, tick int
	var preempt, more string
	var fast bool
	var timeout time.Duration
	build := func(args []string) (*image.Image, []string, error) {
		b, err := image.NewBuilder()
		if err != nil {
			return nil, nil, err
		}
		v := image.Default
		if fast {
			v = image.Fast
		}
		p := image.Builtin("interlock/user/shell")
		if _, missing := os.Stat(args[0]); missing == nil {
			if p, err = b.Load(args[0], v); err != nil {
				return nil, nil, err
			}
		} else if strings.HasPrefix(args[0], "interlock/") {
			p = image.Builtin(args[0])
		} else {
			args = append([]string{"interlock", "run"}, args...)
		}
		img, err := b.Build(context.Background(), p, v)
		return img, args, err
	}
	root := &cobra.Command{Use: "interlock", SilenceUsage: true}
	root.AddCommand(&cobra.Command{Use: "build TARGET", Args: cobra.ExactArgs(1), RunE: func(_ *cobra.Command, args []string) error {
		img, _, err := build(args)
		if err == nil {
			fmt.Println(img.ELF)
		}
		return err
	}}, &cobra.Command{Use: "run TARGET", Args: cobra.MinimumNArgs(1), RunE: func(cmd *cobra.Command, args []string) error {
		img, args, err := build(args)
		if err != nil {
			return err
		}
		m, err := qemu.Start(cmd.Context(), qemu.Config{Kernel: img.ELF, CPUs: cpus, RAM: 128, ICount: cpus == 1, Shift: 2, Args: strings.Fields(more), Initrd: []qemu.File{
			{Name: "args", Data: []byte(strings.Join(args, "\x00") + "\x00")},
			{Name: "options", Data: fmt.Appendf(nil, "preempt=%s\nseed=%d\ncpus=%d\ntick=%d\n", preempt, seed, cpus, tick)}}})
		if err != nil {
			return err
		}
		defer m.Close()
		time.AfterFunc(timeout, func() { m.NMI(); time.Sleep(2 * time.Second); m.Kill() })
		for {
			message, err := m.Next()
			if err == io.EOF {
				break
			} else if err != nil {
				return err
			}
			if message.Type == "" {
				os.Stdout.Write(message.Data)
			} else {
				fmt.Fprintf(os.Stderr, "%s\n", message.Data)
			}
		}
		if status, said := m.Wait(); status != qemu.ExitPowerOff {
			return fmt.Errorf("QEMU ended with status %s %s", strconv.Itoa(status), said)
		}
		return nil
	}})
	f := root.PersistentFlags()
	f.IntVar(&cpus, "cpus", 2, "")
	f.IntVar(&seed, "seed", 1, "")
	f.IntVar(&tick, "tick", 1000, "")
	f.BoolVar(&fast, "fast", false, "")
	f.StringVar(&preempt, "preempt", "full", "")
	f.StringVar(&more, "qemu-args", "", "")
	f.DurationVar(&timeout, "timeout", 30*time.Second, "")
	if root.Execute() != nil {
		os.Exit(2)
	}
}
