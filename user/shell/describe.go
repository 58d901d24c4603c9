package main

import (
	"interlock/arch/protocol"
	"interlock/kernel/console"
	"interlock/user/catalogue"
	"interlock/user/program"
	"strings"
)

// describeCatalogue sends the host a record for each program.
func describeCatalogue() {
	for _, g := range catalogue.Groups {
		for _, p := range g.Programs {
			describe(g.Title, p)
		}
	}
}

func describe(group string, p *program.Program) {
	// A record keeps interrupts off, so whatever allocates comes first.
	file, about := p.File(), strings.Join(strings.Fields(p.About), " ")
	var tour [][]string
	for _, line := range p.Tour {
		tour = append(tour, strings.Fields(line))
	}
	r := console.Begin(protocol.ProgramRecord).String("name", p.Name).String("group", group).String("summary", p.Summary).
		String("about", about).String("file", file).Bool("star", tour != nil).List("params")
	for _, param := range p.Params {
		r.Object("").String("name", param.Name).String("default", param.Default).String("about", param.About).
			Strings("choices", param.Choices).Int("min", param.Min).Int("max", param.Max).EndObject()
	}
	r.EndList().List("tour")
	for _, args := range tour {
		r.Strings("", args)
	}
	r.EndList().End()
}
