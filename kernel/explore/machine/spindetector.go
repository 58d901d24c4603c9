//go:build interlock

package machine

import "interlock/arch"

// A spinDetector notices, by Brent's method, that a step is spinning on a variable that it
// takes to be private: it reads the same address, with the same stack, and has written
// nothing since. A wrong yes would only end the step early.
type spinDetector struct {
	reads        uint32 // Since the last write.
	address, sum uintptr
}

func (c *spinDetector) seesRepeat(t *thread, address uintptr, write bool) bool {
	const first = 16
	c.reads++
	if write {
		c.reads = 0
	}
	switch {
	case c.reads < first:
	case c.reads&(c.reads-1) == 0:
		c.address, c.sum = address, stackSum(t)
	case address == c.address:
		return stackSum(t) == c.sum
	}
	return false
}

// stackSum leaves out our own frames, which hold the count of reads.
//
//go:noinline
func stackSum(t *thread) (sum uintptr) {
	const ours, most = 3, 1024
	from := arch.FrameAbove(ours)
	_, _, top := t.real.Task().Place()
	for at := from; at < min(top, from+most); at += 8 {
		sum = sum*31 + *arch.At[uintptr](at)
	}
	return sum
}
