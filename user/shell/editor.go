package main

import (
	"interlock/arch/protocol"
	"interlock/kernel/console"
	"interlock/kernel/initrd"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Keys, by the byte that a terminal sends. Arrows and the like are turned into
// the control keys that mean the same.
const (
	keyHome      = 'A' - '@'
	keyLeft      = 'B' - '@'
	keyCancel    = 'C' - '@'
	keyEndInput  = 'D' - '@'
	keyEnd       = 'E' - '@'
	keyRight     = 'F' - '@'
	keyKillRight = 'K' - '@'
	keyDown      = 'N' - '@'
	keyUp        = 'P' - '@'
	keyKillLeft  = 'U' - '@'
	keyKillWord  = 'W' - '@'
	keyEscape    = 0x1b
	keyBackspace = 0x7f
	keyDelete    = -1
)

var escapes = map[string]rune{
	"A": keyUp, "B": keyDown, "C": keyRight, "D": keyLeft,
	"H": keyHome, "1~": keyHome, "F": keyEnd, "4~": keyEnd, "3~": keyDelete,
}

// An editor reads lines from the console, and echoes them itself.
type editor struct {
	history []string
	recall  int    // Which line of history is being edited; len(history) for the new one.
	draft   string // The new one, meanwhile.

	line   []rune
	cursor int
}

// earlierHistory returns the lines that were typed before the machine was last reset.
func earlierHistory() []string {
	return strings.FieldsFunc(string(initrd.File("history")), func(r rune) bool { return r == '\n' })
}

// readLine returns the next line, or false at the end of the input.
func (e *editor) readLine(prompt string) (line string, ok bool) {
	stopProgram := console.OnInterruptKey
	console.OnInterruptKey = nil // At the prompt, Ctrl-C is a key like any other.
	defer func() { console.OnInterruptKey = stopProgram }()

	e.line, e.cursor, e.recall = nil, 0, len(e.history)
	console.Say(prompt)
	console.Begin(protocol.PromptRecord).End()
	for {
		switch key := readKey(); {
		case key == '\n' || key == '\r':
			console.Say("\n")
			e.remember(string(e.line))
			return string(e.line), true
		case key == keyCancel:
			console.Say("^C\n")
			return "", true
		case key == keyEndInput && len(e.line) == 0:
			console.Say("\n")
			return "", false
		default:
			e.edit(key)
		}
	}
}

func (e *editor) remember(line string) {
	if n := len(e.history); strings.TrimSpace(line) != "" && (n == 0 || e.history[n-1] != line) {
		e.history = append(e.history, line)
		console.Begin(protocol.HistoryRecord).String("line", line).End()
	}
}

func (e *editor) edit(key rune) {
	at, end := e.cursor, len(e.line)
	switch key {
	case keyHome:
		e.moveTo(0)
	case keyEnd:
		e.moveTo(end)
	case keyLeft:
		e.moveTo(max(at-1, 0))
	case keyRight:
		e.moveTo(min(at+1, end))
	case keyUp:
		e.browse(e.recall - 1)
	case keyDown:
		e.browse(e.recall + 1)
	case keyBackspace, '\b':
		e.replace(max(at-1, 0), at, "")
	case keyDelete, keyEndInput:
		e.replace(at, min(at+1, end), "")
	case keyKillLeft:
		e.replace(0, at, "")
	case keyKillRight:
		e.replace(at, end, "")
	case keyKillWord:
		kept := strings.TrimRightFunc(strings.TrimRight(string(e.line[:at]), " "), func(r rune) bool { return r != ' ' })
		e.replace(utf8.RuneCountInString(kept), at, "")
	case '\t':
		e.replace(at, at, complete(string(e.line[:at])))
	default:
		if unicode.IsPrint(key) {
			e.replace(at, at, string(key))
		}
	}
}

func (e *editor) browse(to int) {
	if e.recall == len(e.history) {
		e.draft = string(e.line)
	}
	if lines := append(slices.Clip(e.history), e.draft); to >= 0 && to < len(lines) {
		e.recall = to
		e.replace(0, len(e.line), lines[to])
	}
}

func (e *editor) moveTo(place int) {
	if place < e.cursor {
		console.Say(strings.Repeat("\b", e.cursor-place))
	} else if place > e.cursor {
		console.Say(string(e.line[e.cursor:place]))
	}
	e.cursor = place
}

// replace puts text in the place of line[from:to], and leaves the cursor after it.
func (e *editor) replace(from, to int, text string) {
	e.moveTo(from)
	added := []rune(text)
	e.line = slices.Replace(e.line, from, to, added...)
	e.moveTo(len(e.line))
	if left := to - from - len(added); left > 0 {
		console.Say(strings.Repeat(" ", left) + strings.Repeat("\b", left))
	}
	e.moveTo(from + len(added))
}

// readKey returns a character or a key, or 0 for an escape sequence that it does not know.
func readKey() rune {
	b := readByte()
	if b == keyEscape {
		b = readByte()
		if b == '[' || b == 'O' {
			var sequence []byte
			for b = readByte(); b >= '0' && b < '@'; b = readByte() {
				sequence = append(sequence, b)
			}
			if b >= ' ' {
				return escapes[string(append(sequence, b))]
			}
		}
	}
	text := []byte{b}
	for !utf8.FullRune(text) {
		b = readByte()
		if utf8.RuneStart(b) {
			text = text[:0] // The character was cut short, and this is the next.
		}
		text = append(text, b)
	}
	key, _ := utf8.DecodeRune(text)
	return key
}

func readByte() byte {
	if b, ok := console.ReadKey(); ok {
		return b
	}
	return keyEndInput
}
