package qemu

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestKVMNeedsTheHardware(t *testing.T) {
	assert.True(t, canVirtualise("processor\t: 0\nflags\t\t: fpu vmx sse2\n"))
	assert.True(t, canVirtualise("flags\t\t: fpu svm\n"))
	assert.False(t, canVirtualise("model name\t: svm\nflags\t\t: fpu svm_lock hypervisor\n"))
	assert.False(t, canVirtualise(""))
}
