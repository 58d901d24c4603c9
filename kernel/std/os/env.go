//go:build interlock

package os

import "sync"

// The environment starts empty.
var environment sync.Map

// LookupEnv returns the value of a variable, and whether it is set.
func LookupEnv(key string) (string, bool) {
	value, _ := environment.Load(key)
	text, ok := value.(string)
	return text, ok
}

// Getenv returns the value of a variable, or "".
func Getenv(key string) string {
	value, _ := LookupEnv(key)
	return value
}

// Setenv sets a variable.
func Setenv(key, value string) error {
	if key == "" {
		return ErrInvalid
	}
	environment.Store(key, value)
	return nil
}

// Unsetenv removes a variable.
func Unsetenv(key string) error {
	environment.Delete(key)
	return nil
}

// Environ returns the variables as key=value.
func Environ() (all []string) {
	for key, value := range environment.Range {
		all = append(all, key.(string)+"="+value.(string))
	}
	return all
}
