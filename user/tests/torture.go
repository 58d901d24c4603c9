package main

import (
	"interlock/kernel/initrd"
	"interlock/sched"
	"interlock/user/ktap"
	"interlock/user/torture"
)

func init() {
	for _, subject := range torture.Subjects {
		add("torture-"+subject.Name, func(t *ktap.T) {
			// The host says how many milliseconds all the subjects may take together.
			length := sched.Duration(initrd.Number("torture", 100)) * sched.Millisecond / sched.Duration(len(torture.Subjects))
			r := subject.Run(length)
			t.Logf("%d operations (from %d to %d a thread), %d gave up, %d interrupts", r.Operations, r.Fewest, r.Most, r.GaveUp, r.Interrupts)
			ktap.Equal(t, "the number of failures", r.Failures, 0)
		})
	}
	add("torture-notices-a-broken-lock", func(t *ktap.T) {
		t.Check(torture.Control().Failures > 0, "a lock that does nothing has passed, so the torture is blind")
	})
}
