package sync

import "interlock/arch/seam"

// named comes first in every primitive, so that the tag has the variable's address.
type named struct{ tag seam.Tag }

// SetName gives the name by which reports call the primitive.
func (n *named) SetName(name string) { n.tag.Name = name }

// ordered takes the place of named in a lock.
type ordered struct{ named }

// SetClass puts the lock in a class. Call it before the lock is first taken.
func (o *ordered) SetClass(class *Class) { o.tag.Class = &class.tag }

// A Class is a group of locks that count as one when their order is checked, so
// that what is learnt of one holds for all. The zero value is ready to use.
type Class struct{ named }

// NewClass returns a class with the given name.
func NewClass(name string) *Class {
	class := new(Class)
	class.SetName(name)
	return class
}
