package classics

import "interlock/sync"

type Trio struct{ Male, Female, Matchmaker int }

type Pod struct {
	lock    sync.Mutex  // Guards waiting.
	waiting [3][]*whale // By role.
}

type whale struct {
	name    int
	trio    Trio // Set before matched is signalled.
	matched sync.Semaphore
}

func NewPod() *Pod { return new(Pod) }

func (p *Pod) Male(name int, mate func(Trio))       { p.join(0, name, mate) }
func (p *Pod) Female(name int, mate func(Trio))     { p.join(1, name, mate) }
func (p *Pod) Matchmaker(name int, mate func(Trio)) { p.join(2, name, mate) }

// join has the whale that completes a trio tell all three.
func (p *Pod) join(role, name int, mate func(Trio)) {
	me, w := &whale{name: name}, &p.waiting
	p.lock.Lock()
	w[role] = append(w[role], me)
	if len(w[0]) > 0 && len(w[1]) > 0 && len(w[2]) > 0 {
		trio := Trio{w[0][0].name, w[1][0].name, w[2][0].name}
		for r := range w {
			w[r][0].trio = trio
			w[r][0].matched.Signal()
			w[r] = w[r][1:]
		}
	}
	p.lock.Unlock()
	me.matched.Wait()
	mate(me.trio)
}
