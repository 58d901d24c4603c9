//go:build interlock

package channel

// The explorer asks these of a thread that stands in front of a selection, while no thread runs.

// WouldSleep reports whether the selection would now put its thread to sleep, with no deadline.
func (s *Selection) WouldSleep() bool {
	for i := range s.cases {
		if w := &s.cases[i]; w.channel != nil && w.channel.timer != nil || w.readiness(0) != mustWait {
			return false
		}
	}
	return s.blocks
}

// HasTimer reports whether one of the channels is a timer's.
func (s *Selection) HasTimer() bool {
	for _, c := range s.guards {
		if c.timer != nil {
			return true
		}
	}
	return false
}

// CanReceiveFrom reports whether another selection sends on an open channel with no buffer, from which this one receives.
func (s *Selection) CanReceiveFrom(other *Selection) bool {
	for i := range s.cases {
		c := s.cases[i].channel
		if s.cases[i].sends || c == nil || c.capacity != 0 || c.closed {
			continue
		}
		for j := range other.cases {
			if other.cases[j].sends && other.cases[j].channel == c {
				return true
			}
		}
	}
	return false
}
