package schedule

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

const example = "Write operations such as r0(A) w1(A), and c0 or a0 for a commit or an abort"

// Parse reads a schedule as it is written in class: r0(A) w1(A). Letter case
// does not matter, in items either. Spaces, commas, semicolons and arrows may
// separate operations, and read_1[x] and T1:R(x) are r1(X). The operations of a transaction
// that aborts (a1) are left out, since they have no effect; b1 (begin) and c1 are optional.
func Parse(text string) (Schedule, error) {
	p := parser{strings.Map(plain, text)}
	if name, rest, found := strings.Cut(strings.Replace(p.rest, "=", ":", 1), ":"); found && isName(name) {
		p.rest = rest
	}
	var s Schedule
	ended := map[int]string{}
	for p.take(isSeparator); p.rest != ""; p.take(isSeparator) {
		at := p.rest
		verb, op, ok := p.operation()
		if !ok {
			return nil, fmt.Errorf("cannot read the schedule at %q. %s", excerpt(at), example)
		}
		if ended[op.Tx] != "" {
			return nil, fmt.Errorf("at %[3]q, T%[1]d has already %[2]s. Give a new attempt a new number", op.Tx, ended[op.Tx], excerpt(at))
		}
		switch verb {
		case 'b':
		case 'c', 'e':
			ended[op.Tx] = "committed"
		case 'a':
			ended[op.Tx] = "aborted"
		default:
			s = append(s, op)
		}
	}
	if len(s) == 0 {
		return nil, errors.New("the schedule has no reads or writes. " + example)
	}
	return slices.DeleteFunc(s, func(op Op) bool { return ended[op.Tx] == "aborted" }), nil
}

// plain maps the characters that come with text pasted from slides to those of a keyboard.
func plain(r rune) rune {
	switch {
	case r >= '₀' && r <= '₉':
		return r - '₀' + '0'
	case r >= '！' && r <= '～': // Full-width forms.
		return r - '！' + '!'
	case unicode.Is(unicode.Cf, r): // Invisible ones, such as a byte-order mark.
		return -1
	}
	return r
}

// isName recognises the S1 of "S1: r0(A) …".
func isName(text string) bool {
	text = strings.ToLower(strings.TrimSpace(text))
	return (strings.HasPrefix(text, "s") || strings.HasPrefix(text, "h")) && !strings.ContainsAny(text, "([")
}

func isSeparator(r rune) bool {
	return unicode.IsSpace(r) || strings.ContainsRune(",;.、|-–—<>→⟨⟩{}[]\"'“”‘’", r)
}

func isDigit(r rune) bool    { return r >= '0' && r <= '9' }
func isItemRune(r rune) bool { return unicode.IsLetter(r) || isDigit(r) || r == '_' }

func excerpt(text string) string {
	if runes := []rune(text); len(runes) > 20 {
		return string(runes[:20]) + "…"
	}
	return text
}

type parser struct{ rest string }

// take consumes and returns a run of characters.
func (p *parser) take(wanted func(rune) bool) string {
	all := p.rest
	p.rest = strings.TrimLeftFunc(all, wanted)
	return all[:len(all)-len(p.rest)]
}

// accept consumes a token, and the spaces around it, if it comes next.
func (p *parser) accept(token string) (found bool) {
	p.take(unicode.IsSpace)
	p.rest, found = strings.CutPrefix(p.rest, token)
	p.take(unicode.IsSpace)
	return found
}

func (p *parser) word() string { return strings.ToLower(p.take(unicode.IsLetter)) }

func (p *parser) operation() (verb byte, op Op, ok bool) {
	word := p.word()
	p.accept("_")
	braced := p.accept("{")
	tx, err := strconv.Atoi(p.take(isDigit))
	if err != nil || braced && !p.accept("}") {
		return 0, op, false
	}
	if word == "t" && p.accept(":") {
		word = p.word()
	}
	switch word {
	case "b", "begin", "c", "commit", "e", "end", "a", "abort":
		return word[0], Op{Tx: tx}, true
	case "r", "read", "w", "write":
		for _, brackets := range []string{"()", "[]"} {
			if p.accept(brackets[:1]) {
				op = Op{Tx: tx, Write: word[0] == 'w', Item: strings.ToUpper(p.take(isItemRune))}
				return word[0], op, op.Item != "" && p.accept(brackets[1:])
			}
		}
	}
	return 0, op, false
}
