package txn

// None lets every access go ahead. Each is indivisible, but a transaction is not.
func None() Protocol { return none{} }

type none struct{}

func (none) admit(*Tx, string, bool) decision { return proceed }
func (none) release(*Tx)                      {}

// Serial is a single mutex around all the data, held from a transaction's first
// access to its end. It is right, but even transactions that share nothing wait.
func Serial() Protocol { return new(serial) }

type serial struct{ owner *Tx }

func (s *serial) admit(tx *Tx, _ string, _ bool) decision {
	if s.owner != nil && s.owner != tx {
		return wait
	}
	s.owner = tx
	return proceed
}

func (s *serial) release(tx *Tx) {
	if s.owner == tx {
		s.owner = nil
	}
}
