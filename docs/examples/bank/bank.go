// Two deposits, with no lock. A run nearly always prints 30, and --races finds the bug all the same.
package main

import (
	"fmt"
	"sync"
)

func main() {
	balance := 0
	var tellers sync.WaitGroup
	tellers.Go(func() { balance += 10 })
	tellers.Go(func() { balance += 20 })
	tellers.Wait()
	fmt.Println(balance)
}
