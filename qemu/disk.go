package qemu

import "fmt"

// firstDiskDescriptor follows standard input, output and error, and the monitor.
const firstDiskDescriptor = 4

// diskArguments puts each disk on an ATA channel of its own. QEMU inherits the
// open file, so it never has to parse a path, and it keeps the file's lock for as long as it lives.
func (c Config) diskArguments() (args []string) {
	channels := []string{"iobase=0x1f0,iobase2=0x3f6,irq=14", "iobase=0x170,iobase2=0x376,irq=15"}
	for i := range c.Disks {
		args = append(args,
			"-add-fd", fmt.Sprintf("fd=%d,set=%d", firstDiskDescriptor+i, i),
			"-drive", fmt.Sprintf("id=disk%d,file=/dev/fdset/%[1]d,if=none,format=raw,auto-read-only=off,cache=writeback,rerror=report,werror=report", i),
			"-device", fmt.Sprintf("isa-ide,id=ata%d,%s", i, channels[i]),
			"-device", fmt.Sprintf("ide-hd,drive=disk%d,bus=ata%[1]d.0", i))
	}
	return args
}
