package arch

import "interlock/arch/seam"

// Each CPU has a local APIC, which delivers its interrupts, holds its timer and
// sends interrupts to the others (SDM vol. 3, "Advanced Programmable Interrupt
// Controller"). Every CPU sees its own at the same address.
const (
	apicBase = 0xfee0_0000

	apicID           = apicBase + 0x020
	apicEnd          = apicBase + 0x0b0
	apicSpurious     = apicBase + 0x0f0
	apicCommand      = apicBase + 0x300
	apicDestination  = apicBase + 0x310
	apicTimer        = apicBase + 0x320
	apicLegacyPin    = apicBase + 0x350
	apicNMIPin       = apicBase + 0x360
	apicTimerStart   = apicBase + 0x380
	apicTimerCount   = apicBase + 0x390
	apicTimerDivisor = apicBase + 0x3e0

	apicEnabled  = 1 << 8
	apicMasked   = 1 << 16
	divideByOne  = 0b1011
	deliverNMI   = 4 << 8
	deliverInit  = 5 << 8
	deliverStart = 6 << 8
	stillSending = 1 << 12
	levelAssert  = 1 << 14
)

func localAPICID() uint32 { return readDevice(apicID) >> 24 }
func endOfInterrupt()     { writeDevice(apicEnd, 0) }

func initLocalAPIC() {
	writeDevice(apicSpurious, apicEnabled|vectorSpurious)
	writeDevice(apicLegacyPin, apicMasked)
	writeDevice(apicTimerDivisor, divideByOne)
	writeDevice(apicTimer, VectorTimer) // One shot at a time.
	if CPU() == 0 {
		writeDevice(apicNMIPin, deliverNMI) // The host's way in when interrupts are off.
	}
}

// Interrupt raises a vector on a CPU, which may be the caller's own.
// Context: any.
func Interrupt(cpu, vector int) {
	if seam.Watched && OnRaise != nil {
		OnRaise(cpu, vector, handlers[vector])
		return
	}
	cpus[cpu].send(uint32(vector))
}

//go:nosplit because parkOthers calls it.
func (c *processor) send(command uint32) {
	flags := DisableInterrupts() // A handler must not send between our two writes.
	for readDevice(apicCommand)&stillSending != 0 {
		Pause()
	}
	writeDevice(apicDestination, c.apicID<<24)
	writeDevice(apicCommand, command|levelAssert)
	RestoreInterrupts(flags)
}
