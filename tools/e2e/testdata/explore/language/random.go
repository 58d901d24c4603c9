package main

import (
	"fmt"
	"hash/maphash"
	"interlock/sched"
	"interlock/user/check"
	"math/rand"
	rand2 "math/rand/v2"
	"time"
)

func init() {
	for name, f := range map[string]func(){
		"narrowRanges": narrowRanges, "narrowRangesV2": narrowRangesV2, "rangeOf17": rangeOf17, "drawUntilDifferent": drawUntilDifferent,
		"remainders": remainders, "bothSides": bothSides, "distributions": distributions, "shuffles": shuffles, "longShuffle": longShuffle,
		"emptyRange": emptyRange, "fixedSeeds": fixedSeeds, "clockSeeds": clockSeeds, "clockSeedKept": clockSeedKept,
		"sharedGenerator": sharedGenerator, "hashSeed": hashSeed, "randomSleeps": randomSleeps, "sleepIsPrinted": sleepIsPrinted,
		"drawInsideSleep": drawInsideSleep, "chooseFew": chooseFew, "chooseMany": chooseMany, "chooseNone": chooseNone,
	} {
		cases[name] = f
	}
}

// explore: verdict=ok outcomes=96 assumptions=0
func narrowRanges() { fmt.Println(rand.Intn(16), rand.Int31n(2), rand.Int63n(3)) }

// explore: verdict=ok outcomes=96 assumptions=0
func narrowRangesV2() { fmt.Println(rand2.IntN(16), rand2.N(time.Duration(2)), rand2.UintN(3)) }

// explore: verdict=ok assumptions=1 prints=0|1|16|2|3|4|5
func rangeOf17() { fmt.Println(rand.Intn(17)) }

// explore: verdict=ok outcomes=6 assumptions=0
func drawUntilDifferent() {
	a, b := 0, 0
	for a == b {
		a, b = rand.Intn(3), rand.Intn(3)
	}
	fmt.Println(a, b)
}

// explore: verdict=ok outcomes=60 assumptions=1
func remainders() { fmt.Println(rand.Int()%3, rand2.Uint64()%5, rand.Intn(100)%4) }

// explore: verdict=ok outcomes=16 assumptions=1
func bothSides() {
	var b [1]byte
	rand.Read(b[:])
	fmt.Println(rand.Float64() < 0.5, rand2.Float32() < 0.99, rand.Intn(100) < 30, b[0] > 200)
}

// explore: verdict=ok outcomes=12 assumptions=1
func distributions() {
	zipf := rand.NewZipf(rand.New(rand.NewSource(time.Now().Unix())), 2, 1, 2)
	fmt.Println(rand.NormFloat64() < -1, rand2.ExpFloat64() > 3, zipf.Uint64())
}

// explore: verdict=ok outcomes=144 assumptions=0
func shuffles() {
	letters := []byte("abc")
	rand2.Shuffle(len(letters), func(i, j int) { letters[i], letters[j] = letters[j], letters[i] })
	fmt.Println(rand.Perm(4), letters)
}

// explore: verdict=ok outcomes=4 assumptions=1
func longShuffle() { fmt.Println(rand2.Perm(52)) }

// explore: verdict=panic
func emptyRange() { time.Sleep(time.Duration(rand.Int63n(0))) }

// explore: verdict=ok outcomes=1 assumptions=0
func fixedSeeds() {
	fmt.Println(rand.New(rand.NewSource(42)).Perm(9), rand2.New(rand2.NewPCG(1, 2)).Float64())
}

// explore: verdict=ok outcomes=12 assumptions=0
func clockSeeds() {
	rand.Seed(time.Now().UTC().UnixNano())
	first := rand.New(rand.NewSource(time.Now().UnixNano()%1000 + 7))
	second := rand2.New(rand2.NewPCG(1, uint64(time.Now().Nanosecond())))
	fmt.Println(first.Intn(3), second.IntN(4))
}

// explore: verdict=ok prints=0|1|2
func clockSeedKept() {
	seed := time.Now().UnixMilli()
	fmt.Println(rand.New(rand.NewSource(seed)).Intn(3))
}

// explore: verdict=data-race
func sharedGenerator() {
	r := rand.New(rand.NewSource(time.Now().UnixNano()))
	nap := func() { time.Sleep(time.Duration(r.Intn(50))) }
	together(nap, nap)
}

// explore: verdict=ok assumptions=1
func hashSeed() { fmt.Println(maphash.String(maphash.MakeSeed(), "a") % 2) }

func napLength() time.Duration { return time.Duration(rand.Int63n(500)) * time.Millisecond }

func napFor(milliseconds int) { time.Sleep(time.Duration(milliseconds) * time.Millisecond) }

// explore: verdict=ok prints=rested assumptions=0
func randomSleeps() {
	limit := 100
	time.Sleep(time.Duration(rand.Intn(limit)) * time.Millisecond)
	length := 20 + rand.Int()%limit
	time.Sleep(time.Duration(length) * time.Millisecond)
	sched.Sleep(sched.Duration(rand2.IntN(limit)) * sched.Millisecond)
	<-time.After(rand2.N(time.Second))
	time.Sleep(time.Duration(rand.Float64() * float64(time.Second)))
	time.Sleep(napLength())
	napFor(rand.New(rand.NewSource(1)).Intn(limit) + rand.Intn(limit))
	fmt.Println("rested")
}

// explore: verdict=ok prints=0|1|2
func sleepIsPrinted() {
	length := rand.Intn(3)
	napFor(length)
	func() { fmt.Println(length) }()
}

// explore: verdict=ok prints=1|2
func drawInsideSleep() {
	limit := func() int {
		n := 1 + rand.Intn(2)
		fmt.Println(n)
		return n
	}
	napFor(rand.Intn(limit()))
}

// explore: verdict=ok prints=0|1|2 assumptions=0
func chooseFew() { fmt.Println(check.Choose(3) * (1 + check.Choose(1))) }

// explore: verdict=ok outcomes=600 assumptions=0
func chooseMany() {
	n := check.Choose(600)
	check.Assert(n >= 0 && n < 600, "out of range")
	fmt.Println(n)
}

// explore: verdict=misuse
func chooseNone() { check.Choose(0) }
