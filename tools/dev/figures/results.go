package main

import (
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/perf/benchfmt"
)

// A key names one figure. Its source is the kernel's name, or "checked" for Interlock's default build.
type key struct{ source, benchmark, unit string }

// results are all the samples of each figure.
type results struct {
	samples map[key][]float64
	missing string // A figure that was asked for in vain.
}

func readResults(dir string) (*results, error) {
	paths, err := filepath.Glob(filepath.Join(dir, "*.txt"))
	if err != nil {
		return nil, err
	}
	r, files := &results{samples: map[key][]float64{}}, benchfmt.Files{Paths: paths}
	for files.Scan() {
		result, ok := files.Result().(*benchfmt.Result)
		if !ok {
			continue
		}
		source, _, _ := strings.Cut(result.GetConfig("kernel"), " ")
		if strings.HasSuffix(result.GetConfig("kernel"), " checked") {
			source = "checked"
		}
		for _, v := range result.Values {
			if v.OrigUnit != "" { // The reader has turned nanoseconds into seconds.
				v.Value, v.Unit = v.OrigValue, v.OrigUnit
			}
			k := key{source, result.Name.String(), v.Unit}
			r.samples[k] = append(r.samples[k], v.Value)
		}
	}
	return r, files.Err()
}

func (r *results) median(source, benchmark, unit string) float64 {
	sorted := slices.Sorted(slices.Values(r.samples[key{source, benchmark, unit}]))
	if len(sorted) == 0 {
		r.missing = source + "'s " + benchmark
		return 0
	}
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// instructions returns what one operation takes on one CPU.
func (r *results) instructions(source, benchmark string) float64 {
	return r.median(source, benchmark+"-1", "insns/op")
}
