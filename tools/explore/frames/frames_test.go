package frames

import (
	"encoding/binary"
	"encoding/hex"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Instructions, on a frame of eight words. A suffix is the word's number.
const (
	prologue = "55 4889e5 4883ec40"
	epilogue = "4883c440 5d c3"
	call     = "e800100000"
	store1   = "4889442408"
	store7   = "4889442438"
	load1    = "488b442408"
	address1 = "488d442408"
)

// liveAtCalls returns, for each call in a body, a # for each word of the frame that is live.
func liveAtCalls(t *testing.T, runtime deferring, body ...string) (pictures []string) {
	code, err := hex.DecodeString(strings.ReplaceAll(prologue+strings.Join(body, "")+epilogue, " ", ""))
	require.NoError(t, err)
	f := decode(code, 0)
	require.True(t, f.understand(runtime))
	for file := f.appendEntries(nil); len(file) > 0; file = file[7+file[4]+file[5]:] {
		require.Equal(t, byte(0xe8), code[binary.LittleEndian.Uint32(file)-5], "an entry names a return address")
		picture := ""
		for _, live := range file[7 : 7+file[4]] {
			picture += map[byte]string{0: ".", 0xff: "#"}[live]
		}
		pictures = append(pictures, picture)
	}
	return pictures
}

func TestAWordIsLiveUntilItsLastRead(t *testing.T) {
	assert.Equal(t, []string{".#......", "........"}, liveAtCalls(t, deferring{}, store1, store7, call, load1, call))
	assert.Equal(t, []string{"........"}, liveAtCalls(t, deferring{}, store1, call, store1, load1))
	assert.Equal(t, []string{"........"}, liveAtCalls(t, deferring{}, call, load1), "a struct's copy may read padding that was never written")
}

func TestALoopKeepsAWordLive(t *testing.T) {
	const backToLoad = "75f4"
	assert.Equal(t, []string{".#......"}, liveAtCalls(t, deferring{}, store1, load1, call, backToLoad))
}

func TestAPointerMightLeadAnywhereAboveIt(t *testing.T) {
	assert.Equal(t, []string{".#######"}, liveAtCalls(t, deferring{}, address1, call))

	const returnTo = 8 + 5 + 5 + 5
	assert.Equal(t, []string{".######."}, liveAtCalls(t, deferring{push: returnTo + 0x1000}, store7, address1, call), "but a defer's record has an end")
}
