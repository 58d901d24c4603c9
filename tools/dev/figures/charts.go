package main

import (
	"fmt"
	"image/color"
	"math"
	"os"
	"path/filepath"

	"github.com/dustin/go-humanize"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
)

// A chart has one line for each name, over a logarithmic x axis.
type chart struct {
	file, title, xLabel, yLabel string

	xs     []int
	names  []string
	lines  []plotter.XYs
	logY   bool
	yRange [2]float64 // At least.
}

func (c chart) with(y func(name string, x int) float64) chart {
	for _, name := range c.names {
		var line plotter.XYs
		for _, x := range c.xs {
			line = append(line, plotter.XY{X: float64(x), Y: y(name, x)})
		}
		c.lines = append(c.lines, line)
	}
	return c
}

func charts(r *results) []chart {
	locks, cpus := []string{"TAS", "Ticket", "MCS"}, []int{1, 2, 4, 8}
	contest := func(lock string, cpus int, unit string) float64 {
		return r.median("interlock", fmt.Sprintf("Fairness/lock=%s-%d", lock, cpus), unit)
	}
	return []chart{
		chart{
			file: "scale.svg", title: "Cost as threads are added", xLabel: "threads", yLabel: "instructions",
			xs: []int{10, 100, 1000, 10_000}, names: []string{"Timer", "Wakeup", "Switch"}, yRange: [2]float64{0, 1050},
		}.with(func(op string, threads int) float64 {
			return r.instructions("interlock", fmt.Sprintf("Scale/op=%s/threads=%d", op, threads))
		}),
		chart{
			file: "throughput.svg", title: "Throughput of one lock", xLabel: "CPUs", yLabel: "acquisitions a second",
			xs: cpus, names: locks, logY: true, yRange: [2]float64{50, 2e7},
		}.with(func(lock string, cpus int) float64 { return 1e9 / contest(lock, cpus, "ns/op") }),
		chart{
			file: "fairness.svg", title: "Fairness of one lock", xLabel: "CPUs", yLabel: "share of fair waits",
			xs: cpus, names: locks, yRange: [2]float64{0, 1.45},
		}.with(func(lock string, cpus int) float64 { return contest(lock, cpus, "fairness") }),
	}
}

// colours can be told apart without red and green.
var colours = []color.RGBA{{0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x72, 0xb2, 0xff}, {0x33, 0x33, 0x33, 0xff}}

func (c chart) save(dir string) error {
	plot.DefaultFont = font.Font{Typeface: "Liberation", Variant: "Sans"}
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text, p.Legend.Top = c.title, c.xLabel, c.yLabel, true
	p.Legend.Left, p.Legend.XOffs, p.Legend.Padding, p.Title.Padding = true, 10, 2, 6
	var ticks plot.ConstantTicks
	for _, x := range c.xs {
		ticks = append(ticks, plot.Tick{Value: float64(x), Label: whole(float64(x))})
	}
	p.X.Scale, p.X.Tick.Marker = plot.LogScale{}, ticks
	first, last := ticks[0].Value, ticks[len(ticks)-1].Value
	p.X.Min, p.X.Max = 0.9*first, last*math.Pow(last/first, 0.1) // Room for the last label.
	p.Y.Min, p.Y.Max = c.yRange[0], c.yRange[1]
	if c.logY {
		p.Y.Scale, p.Y.Tick.Marker = plot.LogScale{}, plot.TickerFunc(powersOfTen)
		p.Legend.Top = false
	}
	for i, xys := range c.lines {
		line, points, err := plotter.NewLinePoints(xys)
		if err != nil {
			return err
		}
		line.Color, line.Width = colours[i], 1.5
		points.Color, points.Shape, points.Radius = colours[i], plotutil.Shape(i), 3
		p.Add(line, points)
		p.Legend.Add(c.names[i], line, points)
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	return p.Save(11*vg.Centimeter, 8*vg.Centimeter, filepath.Join(dir, c.file))
}

func powersOfTen(low, high float64) (ticks []plot.Tick) {
	for power := 1.0; power <= high; power *= 10 {
		if power >= low {
			ticks = append(ticks, plot.Tick{Value: power, Label: humanize.SIWithDigits(power, 0, "")})
		}
	}
	return ticks
}
