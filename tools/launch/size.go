package launch

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// A Size is a number of bytes, written as QEMU writes them: 64K, 128M or 1G.
type Size int

var sizeSyntax = regexp.MustCompile(`^(\d{1,9}) ?(?:([KMG])(?:I?B)?)?$`)

// ParseSize reads a size. A bare number counts in the given unit.
func ParseSize(text string, unit Size) (Size, error) {
	m := sizeSyntax.FindStringSubmatch(strings.ToUpper(text))
	if m == nil {
		return 0, errors.New("write a size such as 128M or 1G")
	}
	if m[2] != "" {
		unit = 1 << (10 * (1 + strings.Index("KMG", m[2])))
	}
	n, err := strconv.Atoi(m[1])
	return Size(n) * unit, err
}

func (s Size) String() string {
	for i, unit := range "GMK" {
		if size := Size(1) << (30 - 10*i); s > 0 && s%size == 0 {
			return fmt.Sprintf("%d%c", s/size, unit)
		}
	}
	return strconv.Itoa(int(s))
}
