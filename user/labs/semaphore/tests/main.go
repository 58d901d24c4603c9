// The tests of the semaphore lab. The grader uses its own copy.
package main

import "interlock/user/labs/kit"

func main() { kit.Main() }
