// Figures puts the results of `make figures` into docs/performance.md: it rewrites
// the tables between that page's markers, and draws its plots. It is a module of
// its own, so that nothing else needs the plotting library.
//
//	figures RESULTS DOCS
package main

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"
)

func main() {
	log.SetFlags(0)
	log.SetPrefix("error: ")
	if len(os.Args) != 3 {
		log.Fatal("use make figures")
	}
	if err := update(os.Args[1], os.Args[2]); err != nil {
		log.Fatal(err)
	}
}

// update changes nothing unless every figure has been measured.
func update(resultsDir, docs string) error {
	r, err := readResults(resultsDir)
	if err != nil {
		return err
	}
	page := filepath.Join(docs, "performance.md")
	text, err := os.ReadFile(page)
	if err != nil {
		return err
	}
	for name, table := range tables {
		marked := regexp.MustCompile(`(?s)<!-- ` + name + ` -->\n.*?<!-- end -->`)
		if !marked.Match(text) {
			return fmt.Errorf("%s has lost its marker <!-- %s -->", page, name)
		}
		text = marked.ReplaceAllLiteral(text, fmt.Appendf(nil, "<!-- %s -->\n%s<!-- end -->", name, table(r)))
	}
	drawings := charts(r)
	if r.missing != "" {
		return fmt.Errorf("%s has no result for %s. Run make figures", resultsDir, r.missing)
	}
	for _, c := range drawings {
		if err := c.save(filepath.Join(docs, "plots")); err != nil {
			return err
		}
	}
	return os.WriteFile(page, text, 0o666)
}
