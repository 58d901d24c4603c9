package likego_test

import "testing"

func TestNamesake(t *testing.T) {
	if t.Name() == "TestNamesake" {
		t.Error("the external one has run")
	}
}
