package main

import (
	"interlock/user/catalogue"
	"interlock/user/program"
	"strings"
)

// complete returns what Tab adds to a line: as much as all the words that could
// stand there have in common.
func complete(line string) string {
	start := strings.LastIndexByte(line, ' ') + 1
	common, found := "", false
	for _, word := range candidates(strings.Fields(line[:start])) {
		rest, fits := strings.CutPrefix(word, line[start:])
		if fits && !found {
			common, found = rest, true
		}
		for fits && !strings.HasPrefix(rest, common) {
			common = common[:len(common)-1]
		}
	}
	if !found {
		return " " // So a tab in a pasted or piped line still parts two words.
	}
	return common
}

// candidates returns the words that can follow some others.
func candidates(before []string) (words []string) {
	switch len(before) {
	case 0:
		for _, c := range commands {
			words = append(words, c.name+" ")
		}
	case 1:
		for _, g := range catalogue.Groups {
			for _, p := range g.Programs {
				words = append(words, p.Name+" ")
			}
		}
	default:
		p, err := program.Find(catalogue.Groups, before[1])
		if err != nil {
			return nil
		}
		for _, param := range p.Params {
			if param.Choices == nil {
				words = append(words, param.Name+"=")
			}
			for _, choice := range param.Choices {
				words = append(words, param.Name+"="+choice+" ")
			}
		}
	}
	return words
}
