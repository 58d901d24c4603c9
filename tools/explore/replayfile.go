package explore

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"unicode/utf16"

	"interlock/tools/launch"
	"interlock/tools/report"
)

const (
	replayFormat  = "interlock-replay"
	replayVersion = 2
	maxReplaySize = 64 << 20
)

// A Replay is a saved schedule. docs/replay.md describes the file.
type Replay struct {
	Format  string `json:"format"`
	Version int    `json:"version"`

	Target string            `json:"target"`           // A catalogue name or an absolute path,
	Beside string            `json:"beside,omitempty"` // and that path from the file's own folder.
	Test   string            `json:"test,omitempty"`   // The one to run, if the target is a package with tests.
	Args   []string          `json:"args"`
	Source string            `json:"source,omitempty"` // A digest of the user's files,
	Files  map[string]string `json:"files,omitempty"`  // and one of each.
	Model  Model             `json:"model"`
	Kind   report.Verdict    `json:"kind"`
	Timing string            `json:"timing,omitempty"` // A sentence on timers, with which the finding ends.
	itinerary
	Checksum uint32 `json:"checksum"`

	path     string
	numbered numberedSchedule // Version 1 has this and no itinerary.
	changed  []string         // The user's files that differ from those that it was saved from.
}

// checksum is of a file's values, so it outlives an editor that lays them out anew or sorts the keys.
func checksum(text []byte) uint32 {
	var object map[string]any // Also the keys that we do not know.
	json.Unmarshal(text, &object)
	delete(object, "checksum")
	text, _ = json.Marshal(object)
	return crc32.ChecksumIEEE(text)
}

// CheckSave returns an error if a schedule could not be saved at path, or would replace something else.
func CheckSave(path string) error {
	switch info, err := os.Stat(path); {
	case err == nil && !info.Mode().IsRegular():
		return fmt.Errorf("--save %s: that is not a file. Give a file's name", path)
	case err == nil && info.Size() > 0:
		if old, _, _ := readReplay(path); old.Format != replayFormat {
			return fmt.Errorf("--save %s: that file exists and is no saved schedule, so it is left alone. Give another name", path)
		}
	}
	probe, err := os.CreateTemp(filepath.Dir(path), ".interlock-")
	if err != nil {
		return fmt.Errorf("--save %s: cannot write in that folder: %w", path, errors.Unwrap(err))
	}
	probe.Close()
	return os.Remove(probe.Name())
}

// Save writes the schedule of a counterexample that was found with Options.Saving.
// words are the target and its arguments, as the user gave them.
func Save(path string, words []string, target *launch.Target, model Model, c Counterexample) error {
	r := Replay{
		Format: replayFormat, Version: replayVersion, Target: words[0], Test: target.Test.Name, Args: words[1:],
		Model: model, Kind: c.Kind, Timing: c.timing, itinerary: c.Schedule.itinerary,
	}
	if p := target.Image.Program; p.Path != "" {
		folder, _ := filepath.Abs(filepath.Dir(path))
		r.Target, r.Source, r.Files = p.Path, p.TextDigest(), p.FileDigests()
		r.Beside, _ = filepath.Rel(folder, p.Path)
	}
	r.Checksum = checksum(r.text())
	return os.WriteFile(path, r.text(), 0o666)
}

// text gives each thread and each step a line of its own.
func (r *Replay) text() []byte {
	var file bytes.Buffer
	encoder := json.NewEncoder(&file)
	encoder.SetEscapeHTML(false)
	encoder.Encode(r)
	text := file.Bytes()
	for _, start := range []string{`"threads":[`, `{"name":`, `"steps":[`, `{"thread":`, `"order":[`} {
		text = bytes.ReplaceAll(text, []byte(start), []byte("\n"+start))
	}
	return text
}

func readReplay(path string) (r Replay, text []byte, err error) {
	file, err := os.Open(path)
	if err != nil {
		return r, nil, err
	}
	defer file.Close()
	text, err = io.ReadAll(io.LimitReader(file, maxReplaySize))
	if err != nil {
		return r, nil, err
	}
	text = asUTF8(text)
	err = json.Unmarshal(text, &r)
	return r, text, err
}

// asUTF8 undoes what an editor or a shell on Windows may have done to a file that begins with ASCII.
func asUTF8(text []byte) []byte {
	var order binary.ByteOrder
	switch {
	case len(text) < 2:
	case text[0] == 0xff && text[1] == 0xfe || text[1] == 0:
		order = binary.LittleEndian
	case text[0] == 0xfe && text[1] == 0xff || text[0] == 0:
		order = binary.BigEndian
	}
	if order != nil {
		units := make([]uint16, len(text)/2)
		binary.Decode(text, order, units)
		text = []byte(string(utf16.Decode(units)))
	}
	return bytes.TrimPrefix(text, []byte("\ufeff"))
}

// Load reads and checks a saved schedule.
func Load(path string) (*Replay, error) {
	const again = "Make it again with `interlock explore TARGET --save FILE`"
	r, text, err := readReplay(path)
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("cannot read %s: %w", path, failed.Err)
	}
	whole := r.Checksum == checksum(text) && r.wellFormed()
	if r.Version == 1 {
		r.numbered, whole = readVersion1(text)
	}
	switch {
	case r.Format != replayFormat:
		return nil, fmt.Errorf("%s is damaged, or is not a saved schedule.\n%s", path, again)
	case r.Version > replayVersion:
		return nil, fmt.Errorf("%s is in version %d of the format, and this Interlock reads only up to %d. Use a newer one", path, r.Version, replayVersion)
	case err != nil || !whole || r.Model.check() != nil:
		return nil, fmt.Errorf("%s is damaged: its contents do not match its checksum.\n%s", path, again)
	}
	r.path = path
	return &r, nil
}
