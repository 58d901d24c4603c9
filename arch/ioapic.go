package arch

import "interlock/arch/acpi"

// The I/O APIC turns devices' interrupt lines into vectors (Intel 82093AA data sheet).
const (
	ioapicWindow      = 0x10 // The register that was last selected.
	ioapicRedirection = 0x10 // Two registers for each pin.

	oldControllerMask1, oldControllerMask2 = 0x21, 0xa1
)

var ioapic struct {
	lock    RawLock // Guards the selection of a register.
	address uintptr
	pinOf   [16]uint32
}

func findTables() *acpi.Tables {
	tables, problem := acpi.Find(Bytes)
	if problem != "" {
		Crash(problem)
	}
	return tables
}

func initIOAPIC(tables *acpi.Tables) {
	out8(oldControllerMask1, 0xff) // The 8259s, which the APICs replace.
	out8(oldControllerMask2, 0xff)
	ioapic.address, ioapic.pinOf = tables.IOAPIC, tables.PinOfIRQ
}

// HandleIRQ makes handler serve one of the PC's 16 edge-triggered ISA lines, on CPU 0.
func HandleIRQ(irq int, handler func()) {
	Handle(vectorIRQ+irq, handler)
	flags := DisableInterrupts()
	ioapic.lock.Lock()
	register := ioapicRedirection + 2*ioapic.pinOf[irq]
	writeIOAPIC(register+1, cpus[0].apicID<<24)
	writeIOAPIC(register, uint32(vectorIRQ+irq))
	ioapic.lock.Unlock()
	RestoreInterrupts(flags)
}

func writeIOAPIC(register, value uint32) {
	writeDevice(ioapic.address, register)
	writeDevice(ioapic.address+ioapicWindow, value)
}
