package main

import (
	"fmt"
	"interlock/kernel/console"
	"interlock/kernel/initrd"
	"interlock/sched"
	"interlock/user/program"
	"strings"
)

// A command is something that can be typed at the prompt.
type command struct {
	name, operands string // As help shows them.
	summary        string
	least, most    int // How many operands it takes. A most of -1 means any number.
	do             func(operands []string) error
}

// commands are in the order that help gives. To add one, append to this in an
// init function of its own file.
var commands []command

// converse is the shell's loop. It ends at exit or Ctrl-D.
func converse() {
	sched.Current().SetName("shell")
	if initrd.Option("again") != "yes" {
		console.Say(fmt.Sprintf("Interlock: --cpus %d --preempt %v. Try `list`, `run counter` or `help`.\n",
			sched.CPUs(), sched.PreemptionModel()))
	}
	e := editor{history: earlierHistory()}
	for {
		line, ok := e.readLine("interlock> ")
		if !ok {
			return
		}
		if err := execute(line); err != nil {
			console.Say("error: " + err.Error() + "\n")
		}
	}
}

func execute(line string) error {
	words, err := split(line)
	if err != nil || len(words) == 0 {
		return err
	}
	var names []string
	for _, c := range commands {
		if n := len(words) - 1; c.name != words[0] {
			names = append(names, c.name)
		} else if n < c.least || c.most >= 0 && n > c.most {
			return fmt.Errorf("write `%s`", c.usage())
		} else {
			return c.do(words[1:])
		}
	}
	if _, err := prepare(words[0], nil); err == nil {
		return fmt.Errorf("%s is a program, so write `run %s`", words[0], strings.TrimSpace(line))
	}
	return fmt.Errorf("there is no command %q.%s `help` shows them all", words[0], program.Suggest(words[0], names))
}

func (c command) usage() string { return strings.TrimSpace(c.name + " " + c.operands) }

// split breaks a line at the spaces that are not between quotes, and drops the quotes.
func split(line string) (words []string, err error) {
	var word []rune
	var quote rune
	for _, r := range line + " " {
		switch {
		case quote != 0 && r == quote:
			quote = 0
		case quote == 0 && (r == '"' || r == '\''):
			quote = r
		case quote != 0 || r != ' ':
			word = append(word, r)
		case word != nil:
			words, word = append(words, string(word)), nil
		}
	}
	if quote != 0 {
		return nil, fmt.Errorf("the closing %c is missing", quote)
	}
	return words, nil
}
