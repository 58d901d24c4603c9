package explore

import (
	"encoding/binary"
	"go/scanner"
	"go/token"
	"hash/crc32"

	"interlock/tools/symbols"
)

// lineHash stands for a line of Go, whatever its number, its spacing and its comments. No line has the hash 0.
func lineHash(text string) uint32 {
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(text)), []byte(text), nil, 0)
	hash := crc32.NewIEEE()
	for _, kind, literal := s.Scan(); kind != token.EOF; _, kind, literal = s.Scan() {
		if kind != token.SEMICOLON {
			hash.Write([]byte(kind.String() + " " + literal + "\n"))
		}
	}
	return max(hash.Sum32(), 1)
}

// lineTable tells the kernel which of the program's lines each instruction belongs to.
func lineTable(table *symbols.Table) (file []byte) {
	for _, stretch := range table.OwnCode() {
		hash := uint32(0)
		if stretch.Place.File != "" {
			hash = lineHash(table.Text(stretch.Place))
		}
		file = binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(file, uint32(stretch.Addr)), hash)
	}
	return file
}
