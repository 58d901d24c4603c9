// Package deadlock reports threads that can never run again.
package deadlock

import "interlock/kernel/report"

// ReportStall lists who waits for what, when every thread is blocked and no
// timer or device is left to wake any of them.
func ReportStall() {
	report.Fatal(report.Deadlock).Text("every thread is blocked, and nothing is left to wake one.").Newline().
		WaitingThreads().
		End("If the waits form a circle, make all threads take things in one order. If not, look for a missing signal, unlock or send.")
}
