package trace

import (
	"embed"
	"encoding/base64"
	"encoding/json"
	"html"
	"io"
	"io/fs"
	"path"
	"strings"
)

//go:embed page/*.html page/*.css page/*.js
var pageFiles embed.FS

// writePage writes page/index.html with its style, its scripts and the document inside it.
func (d *Document) writePage(w io.Writer) error {
	read := func(name string) []byte {
		text, _ := pageFiles.ReadFile(name) // It is embedded, so it is there.
		return text
	}
	// The scripts stay modules: an import map gives each its text as a URL.
	modules := map[string]string{}
	scripts, _ := fs.Glob(pageFiles, "page/*.js")
	for _, name := range scripts {
		modules["#"+strings.TrimSuffix(path.Base(name), ".js")] = "data:text/javascript;base64," + base64.StdEncoding.EncodeToString(read(name))
	}
	imports, _ := json.Marshal(map[string]map[string]string{"imports": modules})
	// Marshal escapes <, > and &, so no text can end the script element or open a comment in it.
	data, err := json.Marshal(d)
	if err != nil {
		return err
	}
	_, err = strings.NewReplacer(
		"{{title}}", html.EscapeString(strings.ToValidUTF8(string(d.Verdict)+": "+d.Command, "\ufffd")),
		`<link rel="stylesheet" href="style.css">`, "<style>\n"+string(read("page/style.css"))+"</style>",
		`{ "imports": {} }`, string(imports),
		`"{{document}}"`, string(data),
	).WriteString(w, string(read("page/index.html")))
	return err
}
