package launch

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"interlock/qemu"
	"interlock/tools/diskimage"
)

// start boots the machine, with the disks that the options name.
func (o Options) start(ctx context.Context, kernel string, args []string) (*qemu.Machine, error) {
	disks, err := diskimage.Open(o.Disks, o.OnSay)
	if err != nil {
		return nil, err
	}
	defer disks.Close() // QEMU holds them from here on.
	if len(disks) > 0 {
		names := strings.ToValidUTF8(strings.Join(o.Disks, "\x00"), "\uFFFD")
		o.Files = append(slices.Clip(o.Files), qemu.File{Name: "disks", Data: []byte(names)})
		o.Settings = append(slices.Clip(o.Settings), fmt.Sprint("stamp=", diskimage.NewStamp()))
	}
	c := o.machine(kernel, args)
	c.Disks = disks
	return qemu.Start(ctx, c)
}
