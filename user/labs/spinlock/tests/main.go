// The tests of the spinlock lab. The grader uses its own copy.
package main

import "interlock/user/labs/kit"

func main() { kit.Main() }
