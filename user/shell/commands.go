package main

import (
	"fmt"
	"interlock/kernel/report"
	"interlock/sched"
	"interlock/user/catalogue"
	"interlock/user/program"
	"slices"
	"strings"
)

func init() {
	commands = append([]command{
		{"help", "", "List the commands and the keys", 0, -1, help},
		{"list", "", "List the programs", 0, 0, list},
		{"show", "NAME", "Explain a program and its parameters", 1, 1, show},
		{"run", "NAME [key=value…]", "Run a program. Ctrl-C stops it", 1, -1, run},
		{"ps", "", "List the threads", 0, 0, ps},
		{"exit", "", "Leave, as Ctrl-D does", 0, 0, exit},
	}, commands...)
}

func help([]string) error {
	for _, c := range commands {
		fmt.Printf("  %-27s %s\n", c.usage(), c.summary)
	}
	fmt.Print("Up and Down recall earlier lines, Tab completes a word, and Left, Right, Home, End,\n" +
		"Ctrl-A, Ctrl-E, Ctrl-K, Ctrl-U and Ctrl-W work as in other shells.\n")
	return nil
}

func list([]string) error {
	for _, g := range catalogue.Groups {
		fmt.Println(g.Title)
		for _, p := range g.Programs {
			fmt.Printf("  %-23s  %s\n", p.Name, p.Summary)
		}
	}
	return nil
}

func show(operands []string) error {
	p, err := program.Find(catalogue.Groups, operands[0])
	if err != nil {
		return err
	}
	fmt.Printf("%s: %s\n\n", p.Name, p.Summary)
	line := ""
	for _, word := range strings.Fields(p.About) {
		if len(line)+len(word) > 80 {
			fmt.Println(strings.TrimSpace(line))
			line = ""
		}
		line += word + " "
	}
	fmt.Printf("%s\n\n", strings.TrimSpace(line))
	for _, param := range p.Params {
		fmt.Printf("  %s (default %s)\n      %s\n", param.Usage(), param.Default, param.About)
	}
	return nil
}

func run(operands []string) error {
	if i := slices.IndexFunc(operands, func(word string) bool { return strings.HasPrefix(word, "--") }); i >= 0 {
		return fmt.Errorf("the machine is chosen at boot, so give %s to `interlock shell` or `interlock run`", operands[i])
	}
	main, err := prepare(operands[0], operands[1:])
	if err == nil {
		// It gets a thread of its own, whose priority and CPUs it may change.
		sched.Spawn("main", main).Join()
	}
	return err
}

func ps([]string) error {
	var threads []*sched.Thread
	sched.EachThread(func(t *sched.Thread) { threads = append(threads, t) })
	slices.SortFunc(threads, func(a, b *sched.Thread) int { return a.ID() - b.ID() })
	fmt.Println("   ID  CPU  PRIORITY  STATE    NAME")
	for _, t := range threads {
		fmt.Printf("%5d  %3d  %8d  %-7v  %s\n", t.ID(), t.CPU(), t.Priority(), t.State(), t.Name())
	}
	for cpu := range sched.CPUs() {
		if t := sched.RunningOn(cpu); t != nil && t.IsIdle() {
			fmt.Printf("%5s  %3d  %8s  %-7v  idle\n", "-", cpu, "-", sched.Running)
		}
	}
	return nil
}

func exit([]string) error {
	report.Finish(report.OK)
	return nil
}
