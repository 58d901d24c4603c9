// Txn has small cases for the explorer. Its arguments are a case and a protocol.
package main

import (
	"errors"
	"interlock/kernel/parallel"
	"interlock/kernel/txn"
	"interlock/user/check"
	"os"
)

func main() {
	protocol := map[string]func() txn.Protocol{"2pl": txn.TwoPhase, "timestamp": txn.Timestamp, "none": txn.None}[os.Args[2]]
	db := txn.New(protocol(), map[string]int{"A": 0, "B": 0, "C": 0})
	map[string]func(*txn.DB){"abort": abort, "ring": ring}[os.Args[1]](db)
	_, cycle := db.History().Check()
	check.Assert(cycle == nil, "the history has a cycle")
}

// abort has one transaction write and give up, while another reads.
func abort(db *txn.DB) {
	parallel.For(2, 2, func(me int) {
		seen := 0
		db.Run(func(tx *txn.Tx) error {
			if me == 0 {
				tx.Write("A", 1)
				return errors.New("abort")
			}
			seen = tx.Read("A")
			return nil
		})
		check.Assert(seen == 0, "a commit rests on a write that was undone")
	})
}

// ring has three transactions that can each wait for the next.
func ring(db *txn.DB) {
	parallel.For(3, 3, func(me int) {
		mine, next := "ABC"[me:me+1], "BCA"[me:me+1]
		db.Run(func(tx *txn.Tx) error {
			tx.Write(mine, 1)
			tx.Read(next)
			return nil
		})
	})
}
