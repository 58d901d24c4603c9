package explore

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"interlock/tools/image"
	"interlock/tools/launch"
	"interlock/tools/report"
)

const (
	replayFormat  = "interlock-replay"
	replayVersion = 1
	maxReplaySize = 32 << 20
)

// A Replay is a saved schedule. docs/explore.md describes the file.
type Replay struct {
	Format  string `json:"format"`
	Version int    `json:"version"`

	Target   string         `json:"target"`           // A catalogue name or an absolute path,
	Beside   string         `json:"beside,omitempty"` // and that path from the file's own folder.
	Args     []string       `json:"args"`
	Source   string         `json:"source,omitempty"` // A digest of the user's files.
	Model    Model          `json:"model"`
	Kind     report.Verdict `json:"kind"`
	Schedule []int32        `json:"schedule"`
	Checksum uint32         `json:"checksum"`

	path string
}

func (r Replay) sum() uint32 {
	r.Checksum = 0
	text, _ := json.Marshal(r)
	return crc32.ChecksumIEEE(text)
}

// CheckSave returns an error if a schedule could not be saved at path, or would replace something else.
func CheckSave(path string) error {
	switch info, err := os.Stat(path); {
	case err == nil && !info.Mode().IsRegular():
		return fmt.Errorf("--save %s: that is not a file. Give a file's name", path)
	case err == nil && info.Size() > 0:
		if old, _ := readReplay(path); old.Format != replayFormat {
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

// Save writes a counterexample's schedule. words are the target and its arguments, as the user gave them.
func Save(path string, words []string, target *launch.Target, model Model, c Counterexample) error {
	r := Replay{
		Format: replayFormat, Version: replayVersion, Target: words[0], Args: words[1:],
		Model: model, Kind: c.Kind, Schedule: c.Schedule.numbers,
	}
	if p := target.Image.Program; p.Path != "" {
		folder, _ := filepath.Abs(filepath.Dir(path))
		r.Target, r.Source = p.Path, p.TextDigest()
		r.Beside, _ = filepath.Rel(folder, p.Path)
	}
	r.Checksum = r.sum()
	text, _ := json.Marshal(r)
	return os.WriteFile(path, append(text, '\n'), 0o666)
}

func readReplay(path string) (r Replay, err error) {
	file, err := os.Open(path)
	if err != nil {
		return r, err
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(file, maxReplaySize))
	if err != nil {
		return r, err
	}
	err = json.Unmarshal(bytes.TrimPrefix(text, []byte("\ufeff")), &r)
	return r, err
}

// Load reads and checks a saved schedule.
func Load(path string) (*Replay, error) {
	const again = "Make it again with `interlock explore TARGET --save FILE`"
	r, err := readReplay(path)
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("cannot read %s: %w", path, failed.Err)
	}
	switch {
	case r.Format != replayFormat:
		return nil, fmt.Errorf("%s is damaged, or is not a saved schedule.\n%s", path, again)
	case r.Version > replayVersion:
		return nil, fmt.Errorf("%s is in version %d of the format, and this Interlock reads only up to %d. Use a newer one", path, r.Version, replayVersion)
	case err != nil || r.Checksum != r.sum() || r.Model.check() != nil || !wellFormed(r.Schedule):
		return nil, fmt.Errorf("%s is damaged: its contents do not match its checksum.\n%s", path, again)
	}
	r.path = path
	return &r, nil
}

// wellFormed reports whether the kernel can take a schedule's numbers on trust.
func wellFormed(numbers []int32) bool {
	const reasons, threads = 8, 32
	if len(numbers) < headerNumbers || len(numbers)%numbersPerMove != 0 {
		return false
	}
	return uint32(numbers[0]) < reasons && uint32(numbers[1]) < threads && uint32(numbers[2]) < threads
}

// Prepare builds the program, if it is still the one that the schedule was saved from.
func (r *Replay) Prepare(ctx context.Context, b *image.Builder) (*launch.Target, error) {
	name := r.Target
	if r.Source != "" {
		var err error
		if name, err = r.findSource(b); err != nil {
			return nil, err
		}
	}
	return launch.Prepare(ctx, b, append([]string{name}, r.Args...), r.Model.Variant())
}

// findSource looks beside the file first, so that the two can be moved together.
func (r *Replay) findSource(b *image.Builder) (string, error) {
	beside, _ := filepath.Abs(filepath.Join(filepath.Dir(r.path), r.Beside))
	problem := fmt.Errorf("%s was saved from %s, which is gone. Put the program back, there or at %s", r.path, r.Target, beside)
	for _, path := range []string{beside, r.Target} {
		if _, err := os.Stat(path); err != nil {
			continue
		}
		if p, err := b.Load(path, r.Model.Variant()); err == nil && p.TextDigest() == r.Source {
			return path, nil
		}
		problem = fmt.Errorf("the source %s has changed since %s was saved, so the schedule no longer fits it.\n"+
			"Put the old text back, or explore the new one", path, r.path)
	}
	return "", problem
}

// Run takes the schedule's steps again. o gives the real machine; its model is ignored.
func (r *Replay) Run(ctx context.Context, target *launch.Target, o Options) (*Result, error) {
	o.Model = r.Model
	schedule, _ := binary.Append(nil, binary.LittleEndian, r.Schedule)
	result, err := start(ctx, target, o, schedule)
	if err == nil && (result.diverged != nil || result.Verdict != r.Kind && result.Verdict.ExitStatus() == report.ExitBug) {
		return nil, fmt.Errorf("the schedule in %s no longer leads to its %s: the program's source, or Interlock's, has changed since it was saved.\n"+
			"Explore the program again", r.path, r.Kind)
	}
	return result, err
}
