package frames

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Once a variable's address is taken, the machine code does not say where the variable ends, or
// for how long the address is used. For the program's own functions, the compiler's listing does.

// A mention is an instruction of the listing that names a variable on the stack, or makes a call.
type mention struct {
	at       int
	op       string
	variable string // Or the function that is called.
	offset   int
	stores   bool
	register string // That it loads, or stores.
}

var (
	listedCall = regexp.MustCompile(`^\t0x\w+ (\d+) .*\)\t(CALL)\t(.*?)(?:\(SB\))?\n`)
	listedUse  = regexp.MustCompile(`^\t0x\w+ (\d+) .*\)\t(\w+)\t(?:(\S+), )?(\S+?)(?:\+(\d+))?\(SP\)(?:, (\S+))?\n`)
)

// readListing returns the mentions in each function. It leaves out any that has an index, or an offset below the frame.
func readListing(listing string) map[string][]mention {
	functions, name := map[string][]mention{}, ""
	for line := range strings.Lines(listing) {
		if heading, _, ok := strings.Cut(line, " STEXT "); ok {
			name, functions[heading] = heading, nil // A generic function may be listed by several packages.
		} else if m := listedCall.FindStringSubmatch(line); m != nil {
			at, _ := strconv.Atoi(m[1])
			functions[name] = append(functions[name], mention{at: at, op: m[2], variable: m[3]})
		} else if m := listedUse.FindStringSubmatch(line); m != nil && m[5] != "" {
			at, _ := strconv.Atoi(m[1])
			offset, _ := strconv.Atoi(m[5])
			isLast := m[6] == "" // The last operand is the destination, even if it is the only one.
			functions[name] = append(functions[name], mention{at, m[2], m[4], offset, isLast || m[3] != "", m[3] + m[6]})
		}
	}
	return functions
}

// An extent is what one instruction's taking of an address gives access to.
type extent struct {
	end int // No byte from here on belongs to the variable.

	// If the variable is only ever lent to operations on channels: the call that this address is for, and whether that reads it.
	lentTo int
	sent   bool
}

const unbounded = 1 << 30

// extentsOf returns those of a function's LEA instructions, by their place in it.
func extentsOf(mentions []mention) map[int]extent {
	extents, kept := map[int]extent{}, map[string]bool{}
	for i, m := range mentions {
		if m.op == "LEAQ" {
			e := extent{end: endOf(m.variable, mentions)}
			e.lentTo, e.sent = borrower(mentions, i)
			extents[m.at], kept[m.variable] = e, kept[m.variable] || e.lentTo == 0
		}
	}
	for _, m := range mentions {
		if m.op == "LEAQ" && kept[m.variable] {
			extents[m.at] = extent{end: extents[m.at].end}
		}
	}
	return extents
}

// endOf returns the first place above a variable that is used, directly, as part of another.
func endOf(variable string, mentions []mention) int {
	last, end := 0, unbounded
	for _, m := range mentions {
		if m.variable == variable {
			last = max(last, m.offset)
		}
	}
	for _, m := range mentions {
		if m.variable != variable && m.op != "LEAQ" && m.offset > last {
			end = min(end, m.offset)
		}
	}
	return end
}

// borrower returns the place of the operation on channels for which mention i takes the address of a temporary, or 0.
func borrower(mentions []mention, i int) (at int, sent bool) {
	m, later := mentions[i], mentions[i+1:]
	next := slices.IndexFunc(later, func(m mention) bool { return m.op == "CALL" })
	if next < 0 || !strings.Contains(m.variable, "..autotmp_") {
		return 0, false
	}
	switch call := later[next]; call.variable {
	case "runtime.chansend1", "runtime.selectnbsend":
		if m.register == "BX" {
			return call.at, true
		}
	case "runtime.chanrecv1", "runtime.chanrecv2":
		if m.register == "BX" {
			return call.at, false
		}
	case "runtime.selectgo":
		if isCaseOf(m, later[:next]) {
			return call.at, slices.ContainsFunc(mentions, func(other mention) bool { return other.variable == m.variable && other.stores })
		}
	}
	return 0, false
}

// isCaseOf reports whether an address goes straight into the cases of the select whose call follows some mentions.
func isCaseOf(address mention, before []mention) bool {
	if len(before) < 3 { // The store, and then the addresses of the cases and of the room for their order.
		return false
	}
	store, cases := before[0], before[len(before)-2]
	return store.stores && store.register == address.register && cases.op == "LEAQ" && cases.register == "AX" && store.variable == cases.variable
}
