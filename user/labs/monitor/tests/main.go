// The tests of the monitor lab. The grader uses its own copy.
package main

import "interlock/user/labs/kit"

func main() { kit.Main() }
