package main

import (
	"interlock/kernel/parallel"
	"interlock/kernel/stm"
	"interlock/kernel/txn"
	"interlock/sched"
	"interlock/sync"
	"interlock/user/ktap"
)

func init() {
	add("txn: two-phase locking breaks a deadlock", func(t *ktap.T) { crossedIncrements(t, txn.TwoPhase(), 2, 3) })
	add("txn: timestamp ordering restarts the late", func(t *ktap.T) { crossedIncrements(t, txn.Timestamp(), 2, 3) })
	add("txn: with no protocol an update is lost", func(t *ktap.T) { crossedIncrements(t, txn.None(), 1, 2) })
	add("stm: Retry sleeps until a commit", stmRetry)
	add("stm: no increment is lost in a parallel loop", stmIncrements)
}

// crossedIncrements makes two transactions read an item before either writes it.
func crossedIncrements(t *ktap.T, protocol txn.Protocol, value, attempts int) {
	db := txn.New(protocol, nil)
	var hasRead [2]sync.Semaphore
	var tries [2]int
	parallel.For(2, 2, func(me int) {
		db.Run(func(tx *txn.Tx) error {
			old := tx.Read("A")
			tries[me]++
			if tries[me] == 1 {
				hasRead[me].Signal()
				hasRead[1-me].Wait()
			}
			tx.Write("A", old+1)
			return nil
		})
	})
	_, cycle := db.History().Check()
	ktap.Equal(t, "whether the history is serialisable", cycle == nil, value == 2)
	ktap.Equal(t, "the number of attempts", tries[0]+tries[1], attempts)
	db.Run(func(tx *txn.Tx) error {
		ktap.Equal(t, "the item", tx.Read("A"), value)
		return nil
	})
}

func stmRetry(t *ktap.T) {
	var box stm.Var[string]
	got := ""
	taker := sched.Spawn("taker", func() {
		stm.Atomically(func(tx *stm.Tx) {
			got = box.Load(tx)
			if got == "" {
				tx.Retry()
			}
		})
	})
	ktap.AwaitBlocked(taker)
	stm.Atomically(func(tx *stm.Tx) { box.Store(tx, "parcel") })
	taker.Join()
	ktap.Equal(t, "what the taker got", got, "parcel")
}

func stmIncrements(t *ktap.T) {
	var counter stm.Var[int]
	parallel.For(4, 100, func(int) {
		stm.Atomically(func(tx *stm.Tx) {
			old := counter.Load(tx)
			sched.Yield()
			counter.Store(tx, old+1)
		})
	})
	stm.Atomically(func(tx *stm.Tx) { ktap.Equal(t, "the counter", counter.Load(tx), 100) })
}
