package chance

// Where the order of a range over a map plainly makes no difference, tools/image/ranges.go changes
//
//	range m   to   range chance.InAnyOrder(m)

// anyOrder holds the threads that are about to start such a range.
var anyOrder threadSet

// InAnyOrder returns m, and says that one order will do for the caller's next range.
func InAnyOrder[Map any](m Map) Map {
	allowAnyOrder()
	return m
}

//go:noinline because generic functions are compiled with the program, whose accesses are watched.
func allowAnyOrder() { anyOrder.addCaller() }

// OneOrderWillDo reports whether InAnyOrder has said so of the range that the caller is starting.
func OneOrderWillDo() bool {
	said := anyOrder.hasCaller()
	anyOrder.removeCaller()
	return said
}
