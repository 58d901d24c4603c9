// Package initrd holds what the host sent with the kernel: the program's
// arguments, the kernel's options, and any other files.
package initrd

import "unsafe"

var files []file // Fixed at boot.

// Open takes the archive that the boot loader left in memory, which may be nil.
// If it is damaged, Open says so.
func Open(archive []byte) (problem string) {
	if archive == nil {
		return ""
	}
	var ok bool
	files, ok = parse(archive)
	if !ok {
		return "the initrd is not a whole cpio archive in the newc format"
	}
	return ""
}

// Present reports whether there is an initrd, and so a host that reads our records.
func Present() bool { return files != nil }

// File returns the contents of a file, or nil. They must not be changed.
func File(name string) []byte {
	for _, f := range files {
		if string(f.name) == name {
			return f.data
		}
	}
	return nil
}

// Args returns the program's arguments, starting with its name.
func Args() (args []string) {
	for rest := text("args"); rest != ""; {
		var arg string
		arg, rest = cut(rest, 0)
		args = append(args, arg)
	}
	return args
}

// Option returns the value of a kernel option, or "".
func Option(key string) string {
	for rest := text("options"); rest != ""; {
		var line string
		line, rest = cut(rest, '\n')
		if k, value := cut(line, '='); k == key {
			return value
		}
	}
	return ""
}

// Number returns an option that is a decimal number, or fallback if it is not given.
func Number(key string, fallback int) int {
	digits, n := Option(key), 0
	if digits == "" {
		return fallback
	}
	for i := range len(digits) {
		n = n*10 + int(digits[i]-'0')
	}
	return n
}

func text(name string) string {
	data := File(name)
	return unsafe.String(unsafe.SliceData(data), len(data))
}

// cut is strings.Cut, which the kernel cannot import: that package needs the kernel.
func cut(s string, separator byte) (before, after string) {
	for i := range len(s) {
		if s[i] == separator {
			return s[:i], s[i+1:]
		}
	}
	return s, ""
}
