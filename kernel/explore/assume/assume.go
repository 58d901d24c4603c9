// Package assume is how any part of the kernel owns up to what the explorer does
// not cover in full. The verdict then reads "ok, assuming …", with the sentences.
package assume

// Record is set by the explorer. Elsewhere there is no proof to qualify.
var Record func(sentence string)

// That notes something that the program has just done, and of which only a part
// is explored. The sentence must be a constant. It says what the program did and
// what was tried, and the host adds the line of the program that first did it.
// Context: any.
func That(sentence string) {
	if Record != nil {
		Record(sentence)
	}
}
