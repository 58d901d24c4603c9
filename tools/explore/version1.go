package explore

import (
	"encoding/json"
	"hash/crc32"

	"interlock/tools/report"
)

// A version1 is a replay file of version 1. Its checksum depends on these fields and their order.
type version1 struct {
	Format  string   `json:"format"`
	Version int      `json:"version"`
	Target  string   `json:"target"`
	Beside  string   `json:"beside,omitempty"`
	Args    []string `json:"args"`
	Source  string   `json:"source,omitempty"`
	Model   struct {
		CPUs      int    `json:"cpus"`
		Memory    string `json:"memory"`
		Deep      bool   `json:"deep"`
		Unreduced bool   `json:"unreduced"`
	} `json:"model"`
	Kind     report.Verdict   `json:"kind"`
	Schedule numberedSchedule `json:"schedule"`
	Checksum uint32           `json:"checksum"`
}

// A numberedSchedule holds the insides of the explorer that wrote it, so it is only a hint.
// After a header come the actor, the choice and the hidden accesses of each move.
type numberedSchedule []int32

const (
	atFirstThread = 1 + iota
	atSecondThread
	atOthers
	atLoop
	atHabits
	headerNumbers

	numbersPerMove = 3
	version1Slots  = 32
)

// readVersion1 returns a file's schedule, and whether the file is whole.
func readVersion1(text []byte) (numberedSchedule, bool) {
	var file version1
	if json.Unmarshal(text, &file) != nil {
		return nil, false
	}
	checksum, n := file.Checksum, file.Schedule
	file.Checksum = 0
	text, _ = json.Marshal(file)
	return n, checksum == crc32.ChecksumIEEE(text) && len(n) >= headerNumbers && len(n)%numbersPerMove == 0 &&
		uint32(n[atFirstThread]) < version1Slots && uint32(n[atSecondThread]) < version1Slots && int(n[atLoop]) <= n.length()
}

func (n numberedSchedule) length() int { return (len(n) - headerNumbers) / numbersPerMove }

// encode writes the kernel's file "schedule" (docs/protocol.md).
func (n numberedSchedule) encode(kind report.Verdict) []byte {
	var (
		f      fields
		others []int
	)
	for slot := range version1Slots {
		if n[atOthers]>>slot&1 != 0 {
			others = append(others, slot)
		}
	}
	f.texts(string(kind))
	f.numbers(int(n[atHabits]), int(n[atLoop]))
	f.list(int(n[atFirstThread]), int(n[atSecondThread]))
	f.list(others...)
	f.numbers(0, 0, 0, n.length()) // It has no threads, steps or order.
	for _, number := range n[headerNumbers:] {
		f.numbers(int(number))
	}
	return f
}

// likeness is the higher, the closer each thread comes to making as many moves in s as it does here.
func (n numberedSchedule) likeness(s Schedule) (score int) {
	moves := map[int]int{}
	for i := headerNumbers; i < len(n); i += numbersPerMove {
		moves[int(n[i])%version1Slots]++
	}
	for _, step := range s.Steps {
		moves[step.Slot]--
	}
	for _, difference := range moves {
		score -= max(difference, -difference)
	}
	return score
}
