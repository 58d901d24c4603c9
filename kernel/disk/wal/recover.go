package wal

import (
	"fmt"
	"interlock/kernel/disk/stable"
	"slices"
)

// A Recovery says what Open had to do.
type Recovery struct {
	Undone, Redone []uint64 // The transactions' numbers.
	Torn           bool     // The log ended in a damaged page, which counts as never written.
}

// Open recovers the store on a volume. Undo and redo only assign values from
// the log, and the log stays as it is until they are stable, so a crash during
// recovery just means recovering again. If the disk is beyond repair, Open
// writes nothing.
func Open(v *stable.Volume) (*Store, Recovery, error) {
	ring, err := readRing(v)
	if err != nil {
		return nil, Recovery{}, err
	}
	first, err := ring.lastCheckpoint()
	if err != nil {
		return nil, Recovery{}, err
	}
	s := &Store{log: log{volume: v, first: first, open: page{number: ring.last + 1}}}
	if s.log.room() < 1 {
		return nil, Recovery{}, fmt.Errorf("the log has no checkpoint in its last %d pages", ringSize-1)
	}
	records := ring.from(first)
	for i, r := range slices.Backward(records) {
		if r.kind == checkpoint {
			s.nextTx, records = r.tx, records[i+1:]
			break
		}
	}
	done, restored := s.replay(records)
	done.Torn = ring.pages[slot(ring.last+1)].damage != nil

	for i := range items {
		if restored[i] {
			continue
		}
		s.values[i], err = s.readItem(i)
		if err != nil {
			return nil, Recovery{}, fmt.Errorf("item %c cannot be recovered: %w", 'A'+i, err)
		}
	}
	for i := range items {
		if restored[i] {
			s.writeItem(i, s.values[i])
		}
	}
	if n := len(records); n > 0 && records[n-1].kind != commit && records[n-1].kind != abort {
		s.log.append(Record{kind: abort, tx: records[n-1].tx})
	}
	s.busy = len(records) > 0 || done.Torn
	s.checkpoint()
	if s.log.err != nil {
		return nil, Recovery{}, s.log.err
	}
	return s, done, nil
}

// replay undoes every transaction without a commit record, newest write first,
// and then redoes the others, oldest first. It tells which items it has set.
func (s *Store) replay(records []Record) (done Recovery, restored [items]bool) {
	committed := map[uint64]bool{}
	for _, r := range records {
		committed[r.tx] = committed[r.tx] || r.kind == commit
		s.nextTx = max(s.nextTx, r.tx+1)
	}
	for _, r := range slices.Backward(records) {
		if r.kind == write && !committed[r.tx] {
			s.values[r.item.index()], restored[r.item.index()] = r.old, true
			done.Undone = append(done.Undone, r.tx)
		}
	}
	for _, r := range records {
		if r.kind == write && committed[r.tx] {
			s.values[r.item.index()], restored[r.item.index()] = r.new, true
			done.Redone = append(done.Redone, r.tx)
		}
	}
	done.Undone, done.Redone = slices.Compact(done.Undone), slices.Compact(done.Redone)
	return done, restored
}
