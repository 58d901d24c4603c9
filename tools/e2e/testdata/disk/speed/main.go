// Speed commits as many transfers as its argument says, and leaves the log as a
// crash would. It prints the nanoseconds that recovery took, and then the commits.
package main

import (
	"fmt"
	"interlock/kernel/disk"
	"interlock/kernel/disk/wal"
	"os"
	"strconv"
	"time"
)

func main() {
	transfers, err := strconv.Atoi(os.Args[1])
	must(err)
	start := time.Now()
	volume, err := disk.Open(nil)
	must(err)
	store, _, err := wal.Open(volume)
	must(err)
	recovered := time.Now()
	for range transfers {
		tx := store.Begin()
		tx.Write('A', tx.Read('A')-1)
		tx.Write('B', tx.Read('B')+1)
		tx.Write('K', tx.Read('K')+1)
		must(tx.Commit())
	}
	fmt.Println(int64(recovered.Sub(start)), int64(time.Since(recovered)))
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}
