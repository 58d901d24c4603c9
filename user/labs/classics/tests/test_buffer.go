package main

import (
	"interlock/user/check"
	"interlock/user/labs/classics"
	"interlock/user/labs/kit"
)

func init() {
	kit.Add("buffer-sleeps", func() {
		var s scene
		b := classics.NewBuffer(2)
		expect := func(want int) {
			item, ok := b.Get()
			check.Assert(ok && item == want, "Get did not return the oldest item")
		}
		s.arrive("consumer", func() { expect(0) })
		b.Put(0)
		s.Wait()
		s.arrive("producer", func() {
			for item := 1; item <= 4; item++ {
				b.Put(item)
				s.log.Add('p')
			}
		})
		s.log.Expect("the buffer has room for two items", "pp")
		for item := 1; item <= 4; item++ {
			expect(item)
		}
		s.Wait()
	})
	kit.Add("buffer-crowd", func() {
		b := classics.NewBuffer(1 + kit.Choose(2))
		var taken tally
		kit.Each(4, "thread", func(i int) {
			if i < 2 {
				b.Put(1 + i)
			} else {
				check.Assert(taken.get(b), "Get returned false, although the buffer is open")
			}
		})
	})
	kit.Add("buffer-full", func() {
		var s scene
		var taken tally
		b := classics.NewBuffer(1)
		b.Put(1)
		s.GoEach(2, "producer", func(i int) {
			b.Put(2 + i)
			s.log.Add('p')
		})
		for _, puts := range [...]string{"p", "pp", "pp"} {
			check.Assert(taken.get(b), "Get returned false, although the buffer is open")
			kit.Settle()
			s.log.Expect("each Get makes room for one Put", puts)
		}
		s.Wait()
	})
	kit.Add("buffer-room", func() {
		var s scene
		b := classics.NewBuffer(2)
		b.Put(0)
		b.Put(0)
		for range 2 {
			s.arrive("producer", func() { b.Put(0) })
		}
		b.Get()
		b.Get()
		s.Wait()
	})
	kit.Add("buffer-close", func() {
		var s scene
		var taken tally
		b, items := classics.NewBuffer(2), kit.Choose(3)
		s.GoEach(2, "consumer", func(int) {
			for taken.get(b) {
			}
		})
		for item := range items {
			b.Put(1 + item)
		}
		b.Close()
		s.Wait()
		for item := range items {
			check.Assert(taken[1+item], "Get returned false while an item was left")
		}
		check.Assert(!taken.get(b), "Get found an item in an empty buffer")
	})
}

// A tally knows which of the items from 1 to 3 have been taken.
type tally [4]bool

func (t *tally) get(b *classics.Buffer) bool {
	item, ok := b.Get()
	if ok {
		kit.Note(func() {
			check.Assert(item >= 1 && item < len(t), "Get returned an item that nobody has put")
			check.Assert(!t[item], "an item was taken twice")
			t[item] = true
		})
	}
	return ok
}
