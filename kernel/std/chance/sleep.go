package chance

import "interlock/kernel/explore/hook"

// Under the explorer a sleep may last any time beyond its length, so a short one stands for all,
// unless the program can see time pass. Where a random number sets nothing else, tools/image/sleeps.go changes
//
//	rand.Intn(n)   to   chance.EndSleepDraw(chance.BeginSleepDraw(), rand.Intn(n))

// briefSleep is the fraction that such a draw gets.
const briefSleep = 0.001

// sleepDraws holds the threads that are between the two calls.
var sleepDraws threadSet

func drawsForSleep() bool { return sleepDraws.hasCaller() && !hook.SeesTime() }

// BeginSleepDraw says that the number which the caller draws next sets only the length of a sleep.
//
//go:noinline because it would become part of the program, whose accesses are watched.
func BeginSleepDraw() struct{} {
	sleepDraws.addCaller()
	return struct{}{}
}

// EndSleepDraw returns that number.
func EndSleepDraw[Number any](_ struct{}, drawn Number) Number {
	endSleepDraw()
	return drawn
}

//go:noinline because generic functions are compiled with the program.
func endSleepDraw() { sleepDraws.removeCaller() }
