package classics

import "interlock/sync"

type Table struct{ forks []sync.Mutex }

func NewTable(forks int) *Table { return &Table{make([]sync.Mutex, forks)} }

func (t *Table) PickUp(a, b int) {
	t.forks[min(a, b)].Lock()
	t.forks[max(a, b)].Lock()
}

func (t *Table) PutDown(a, b int) {
	t.forks[a].Unlock()
	t.forks[b].Unlock()
}
