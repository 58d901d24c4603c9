// Package acpi reads the few facts that the kernel needs from the firmware's
// tables (ACPI Specification, chapter 5.2). It touches no hardware, so it is
// tested on the host.
package acpi

// Tables is what the firmware says of the machine.
type Tables struct {
	CPUs      []uint32   // The APIC ids of the enabled CPUs. They may have gaps.
	IOAPIC    uintptr    // The address of the I/O APIC that serves the ISA lines.
	PinOfIRQ  [16]uint32 // The I/O APIC pin of each ISA line.
	TimerPort uint16     // The I/O port of the power-management timer.
}

// Memory returns physical memory. It may return less than size where there is none.
type Memory func(address, size uintptr) []byte

const (
	biosStart, biosSize = 0xe0000, 0x20000
	rootPointerSize     = 20
	headerSize          = 36
	largestTable        = 1 << 20

	entryLocalAPIC = 0
	entryIOAPIC    = 1
	entryOverride  = 2
	cpuEnabled     = 1
)

// Find reads the tables. If it cannot, it says what is wrong.
func Find(memory Memory) (tables *Tables, problem string) {
	root := table(memory, findRoot(memory(biosStart, biosSize)))
	if root == nil {
		return nil, "the machine has no valid ACPI tables, which are needed to find its CPUs"
	}
	tables = new(Tables)
	for pointers := root[headerSize:]; len(pointers) >= 4; pointers = pointers[4:] {
		switch t := table(memory, uintptr(word(pointers))); {
		case len(t) >= headerSize+8 && string(t[:4]) == "APIC":
			tables.readMADT(t[headerSize+8:])
		case len(t) >= 80 && string(t[:4]) == "FACP":
			tables.TimerPort = uint16(word(t[76:]))
		}
	}
	if len(tables.CPUs) == 0 || tables.IOAPIC == 0 || tables.TimerPort == 0 {
		return nil, "the machine's ACPI tables lack a CPU, an I/O APIC or a power-management timer"
	}
	return tables, ""
}

// findRoot returns the address of the table of tables, or 0.
func findRoot(bios []byte) uintptr {
	for ; len(bios) >= 32; bios = bios[16:] {
		if string(bios[:8]) == "RSD PTR " && sumsToZero(bios[:rootPointerSize]) {
			return uintptr(word(bios[16:]))
		}
	}
	return 0
}

// table returns the table at address, or nil if it is not whole.
func table(memory Memory, address uintptr) []byte {
	if address == 0 {
		return nil
	}
	header := memory(address, headerSize)
	if len(header) < headerSize {
		return nil
	}
	size := uintptr(word(header[4:]))
	if size < headerSize || size > largestTable {
		return nil
	}
	if t := memory(address, size); uintptr(len(t)) == size && sumsToZero(t) {
		return t
	}
	return nil
}

// readMADT reads the entries of the table of interrupt controllers. Each starts
// with its kind and its length.
func (t *Tables) readMADT(entries []byte) {
	for irq := range t.PinOfIRQ {
		t.PinOfIRQ[irq] = uint32(irq)
	}
	for len(entries) >= 2 && entries[1] >= 2 && int(entries[1]) <= len(entries) {
		e := entries[:entries[1]]
		entries = entries[len(e):]
		switch {
		case e[0] == entryLocalAPIC && len(e) >= 8 && word(e[4:])&cpuEnabled != 0:
			t.CPUs = append(t.CPUs, uint32(e[3]))
		case e[0] == entryIOAPIC && len(e) >= 12 && word(e[8:]) == 0:
			t.IOAPIC = uintptr(word(e[4:]))
		case e[0] == entryOverride && len(e) >= 10 && int(e[3]) < len(t.PinOfIRQ):
			t.PinOfIRQ[e[3]] = word(e[4:])
		}
	}
}

func word(b []byte) uint32 {
	return uint32(b[0]) | uint32(b[1])<<8 | uint32(b[2])<<16 | uint32(b[3])<<24
}

func sumsToZero(b []byte) bool {
	var sum byte
	for _, v := range b {
		sum += v
	}
	return sum == 0
}
