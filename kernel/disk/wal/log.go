package wal

import (
	"encoding/binary"
	"fmt"
	"interlock/kernel/disk/stable"
	"slices"
)

// The log is a sequence of pages, numbered from 1, in a ring of blocks after
// the items. A page is written once, so a torn write cannot harm an earlier
// commit, and is stable before the next is begun, so only the last can be torn.
const (
	ringSize       = stable.Blocks - items
	pageHeader     = 9 // The page's number, and how many records it has.
	recordsPerPage = (len(stable.Block{}) - pageHeader) / recordSize
	lastNumber     = 1 << 62 // Never reached, and far from overflow.
)

type page struct {
	number  uint64 // 0 if the block has never been used.
	records []Record
	damage  error
}

func slot(number uint64) int { return int(number % uint64(ringSize)) }

func (p page) encode() *stable.Block {
	b := new(stable.Block)
	binary.LittleEndian.PutUint64(b[:], p.number)
	b[8] = byte(len(p.records))
	for i, r := range p.records {
		r.encode(b[pageHeader+i*recordSize:])
	}
	return b
}

func decodePage(b *stable.Block, at int) (p page, ok bool) {
	p.number = binary.LittleEndian.Uint64(b[:])
	count := int(b[8])
	if p.number == 0 {
		return p, count == 0
	}
	ok = p.number < lastNumber && slot(p.number) == at && count <= recordsPerPage
	for i := 0; ok && i < count; i++ {
		var r Record
		r, ok = decodeRecord(b[pageHeader+i*recordSize:])
		p.records = append(p.records, r)
	}
	return p, ok
}

// A ring is the log as it was found on the disk.
type ring struct {
	pages [ringSize]page
	last  uint64 // The highest number on any sound page.
}

func readRing(v *stable.Volume) (*ring, error) {
	r := new(ring)
	for at := range r.pages {
		b, err := v.Read(items + at)
		if isDamage(err) {
			r.pages[at].damage = err
			continue
		} else if err != nil {
			return nil, err
		}
		p, ok := decodePage(b, at)
		if !ok {
			return nil, fmt.Errorf("block %d of the log has a good checksum, but is not a page of a log", at)
		}
		r.pages[at], r.last = p, max(r.last, p.number)
	}
	// One damaged page after the last is a torn write. Two may have been anything.
	if r.pages[slot(r.last+1)].damage != nil && r.pages[slot(r.last+2)].damage != nil {
		return nil, r.missing(r.last + 1)
	}
	return r, nil
}

func isDamage(err error) bool {
	_, is := err.(*stable.DamageError)
	return is
}

func (r *ring) has(number uint64) bool { return r.pages[slot(number)].number == number }

func (r *ring) missing(number uint64) error {
	if damage := r.pages[slot(number)].damage; damage != nil {
		return fmt.Errorf("recovery needs page %d of the log, but %w", number, damage)
	}
	return fmt.Errorf("recovery needs page %d of the log, but another has taken its place", number)
}

// lastCheckpoint returns the number of the first page that recovery needs.
func (r *ring) lastCheckpoint() (uint64, error) {
	for number := r.last; number > 0; number-- {
		if !r.has(number) {
			return 0, r.missing(number)
		}
		if slices.ContainsFunc(r.pages[slot(number)].records, func(r Record) bool { return r.kind == checkpoint }) {
			return number, nil
		}
	}
	return 1, nil
}

// from returns the records of a page and of all later ones.
func (r *ring) from(number uint64) (records []Record) {
	for ; number <= r.last; number++ {
		records = append(records, r.pages[slot(number)].records...)
	}
	return records
}

// ReadLog returns what the log still holds, oldest first. It recovers nothing.
func ReadLog(v *stable.Volume) ([]Record, error) {
	r, err := readRing(v)
	if err != nil {
		return nil, err
	}
	first, err := r.lastCheckpoint()
	if err != nil {
		return nil, err
	}
	for first > 1 && r.has(first-1) {
		first--
	}
	return r.from(first), nil
}

// A log appends to the ring. After its first error it writes nothing more,
// because nobody knows what a failed write or flush has left on the disk.
type log struct {
	volume *stable.Volume
	first  uint64 // The first page that recovery would need.
	open   page   // The page that is being filled, in memory.
	err    error
}

// room returns how many more pages may be written before one that is needed would be lost.
func (l *log) room() int { return ringSize - int(l.open.number-l.first) }

func (l *log) append(r Record) {
	if len(l.open.records) == recordsPerPage {
		l.force()
	}
	l.open.records = append(l.open.records, r)
}

// force makes every record stable, and whatever else has been written to the volume.
func (l *log) force() {
	if len(l.open.records) > 0 {
		l.write(items+slot(l.open.number), l.open.encode())
		l.open = page{number: l.open.number + 1}
	}
	l.flush()
}

func (l *log) write(block int, b *stable.Block) {
	if l.err == nil {
		l.volume.Write(block, b)
	}
}

func (l *log) flush() {
	if l.err == nil {
		l.err = l.volume.Flush()
	}
}
