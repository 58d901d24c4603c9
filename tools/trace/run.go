package trace

import (
	"slices"

	"interlock/tools/explore"
	"interlock/tools/image"
	"interlock/tools/report"
)

const mostScenes = 12

// Document returns the picture of the run, which has ended with the given result.
func (r *Recording) Document(img *image.Image, command string, result report.Result) (*Document, error) {
	if r.header == nil {
		return nil, ErrNotDelivered
	}
	d, err := r.decode()
	if err != nil {
		return nil, err
	}
	a, err := newAuthor(img, command, result.Verdict)
	if err != nil {
		return nil, err
	}
	defer a.table.Close()

	began := d.Time
	if len(d.events) > 0 {
		began = d.events[0].time
	}
	// An access with none of the program's code behind it is the kernel's own business.
	d.events = slices.DeleteFunc(d.events, func(e event) bool { return e.isAccess() && !a.isOwn(e.stack) })
	events := slices.Concat(d.prelude(r.threads), withoutPrivateAccesses(d.events, d.dropped > 0))
	records := r.findings[:min(len(r.findings), 4*mostScenes)]
	b := a.newBuilder(&timeline{Timed: true, Dropped: d.dropped, Output: result.Output}, a.name(events, records), events, began)
	b.hasRace = slices.ContainsFunc(result.Findings, func(f report.Finding) bool { return f.Kind == "data-race" })
	for i := range events {
		b.follow(&events[i])
	}
	for _, s := range r.threads {
		if t, place := b.threads[d.things[s.Thread]], a.placeOf(s.Stack); t != nil && place != none {
			t.place = place
		}
	}
	b.conclude(d, result, records)
	return a.Document, nil
}

// name names the things of some events. A few uses of each are enough to find its name in the source.
func (a *author) name(events []event, findings []report.Record) explore.Names {
	const enough = 4
	var uses, more []report.Thing
	places := map[*thing][]int{}
	use := func(t *thing, stack []uint64) {
		if t == nil || t.name != "" || len(places[t]) == enough {
			return
		}
		if place := a.placeOf(stack); !slices.Contains(places[t], place) {
			places[t], uses = append(places[t], place), append(uses, t.Thing)
			uses[len(uses)-1].Used = stack
		}
	}
	for i := range events {
		use(events[i].actor, nil)
		if e := &events[i]; e.kind == "thread" {
			use(e.thing, nil)
		} else {
			use(e.thing, e.stack)
		}
	}
	for _, record := range findings {
		more = append(more, record.Things()...)
	}
	return explore.NameUses(a.table, uses, more)
}

// conclude ends a run's timeline, and adds a scene for each finding.
func (b *builder) conclude(d *decoder, result report.Result, records []report.Record) {
	findings := slices.Clone(result.Findings)
	var suspect *thing
	for _, record := range records {
		said := report.Render(b.table, record)
		i := slices.IndexFunc(findings, func(f report.Finding) bool { return f.Message == said.Message })
		if i < 0 {
			continue
		}
		findings[i] = b.names.Render(b.table, record) // So that it calls things what the picture does.
		if things := record.Things(); record.Kind == result.Verdict && len(things) > 0 && things[0].Kind == "thread" {
			for t := range b.threads {
				if t.ID == things[0].ID {
					suspect = t
				}
			}
		}
	}
	slices.SortStableFunc(findings, func(a, b report.Finding) int { return a.Kind.Compare(b.Kind) })
	if len(findings) == 0 {
		findings = []report.Finding{report.NewFinding(report.OK, "nothing went wrong in this run.")}
	}
	words := string(result.Verdict)
	if slices.Contains([]report.Verdict{report.OK, report.Incomplete, "data-race", "lock-order"}, result.Verdict) {
		words = "the end"
	}
	b.finish(d.Time, b.culprit(findings[0], suspect), words)
	for _, f := range findings[:min(len(findings), mostScenes)] {
		b.explain(f)
	}
}

// Missing returns a sentence about what the first schedule leaves out, if anything.
func (d *Document) Missing() string { return d.Timelines[0].Missing }

// Preface puts a paragraph before what the document says of its first finding.
func (d *Document) Preface(text string) { d.Scenes[0].Message = text + "\n" + d.Scenes[0].Message }
