package console

import (
	"interlock/arch"
	"interlock/arch/protocol"
)

// A Record writes one line of JSON for the host, piece by piece and without
// allocating. The console stays locked, and interrupts off, from Begin to End.
// A key of "" adds an element to a list. With no host, only Prose and Asides are sent.
type Record struct{}

var needComma bool // Guarded by the line's lock.

// Begin starts a record of the given type.
// Context: any.
func Begin(recordType string) (r Record) {
	lock()
	line.open, needComma = true, false
	raw(string(rune(protocol.RecordMark)) + "{")
	return r.String("type", recordType)
}

// End finishes the record.
func (Record) End() {
	raw("}\n")
	line.open = false
	unlock()
}

// String adds a string.
func (r Record) String(key, value string) Record {
	start(key)
	quote(value)
	return r
}

// Prose adds a string that a person should see even if there is no host.
func (r Record) Prose(key, value string) Record { return r.Aside(value).String(key, value) }

// Aside is text for that person only.
func (r Record) Aside(text string) Record {
	for i := 0; standalone && i < len(text); i++ {
		put(text[i])
	}
	return r
}

// Int adds a number.
func (r Record) Int(key string, value int) Record {
	var digits Digits
	start(key)
	raw(digits.Decimal(value))
	return r
}

// Bool adds true or false.
func (r Record) Bool(key string, value bool) Record {
	start(key)
	if value {
		raw("true")
	} else {
		raw("false")
	}
	return r
}

// Addresses adds a list of addresses, as far as the first 0.
func (r Record) Addresses(key string, addresses []uintptr) Record {
	r.List(key)
	for i := 0; i < len(addresses) && addresses[i] != 0; i++ {
		r.Int("", int(addresses[i]&(1<<47-1)))
	}
	return r.EndList()
}

// Strings adds a list of strings.
func (r Record) Strings(key string, values []string) Record {
	r.List(key)
	for _, value := range values {
		r.String("", value)
	}
	return r.EndList()
}

// List opens a list.
func (r Record) List(key string) Record { return r.open(key, "[") }

// EndList closes a list.
func (r Record) EndList() Record { return r.close("]") }

// Object opens an object.
func (r Record) Object(key string) Record { return r.open(key, "{") }

// EndObject closes an object.
func (r Record) EndObject() Record { return r.close("}") }

func (r Record) open(key, bracket string) Record {
	start(key)
	raw(bracket)
	needComma = false
	return r
}

func (r Record) close(bracket string) Record {
	raw(bracket)
	needComma = true
	return r
}

func start(key string) {
	if needComma {
		raw(",")
	}
	needComma = true
	if key != "" {
		quote(key)
		raw(":")
	}
}

func quote(text string) {
	raw(`"`)
	for i := range len(text) {
		if c := text[i]; c < ' ' || c == '"' || c == '\\' {
			raw(`\u00`)
			raw(hexDigits[c>>4:][:1])
			raw(hexDigits[c&15:][:1])
		} else {
			raw(text[i : i+1])
		}
	}
	raw(`"`)
}

func raw(text string) {
	for i := 0; !standalone && i < len(text); i++ {
		arch.WriteSerial(text[i])
	}
}
