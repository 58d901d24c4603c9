package image

import "regexp"

var (
	importsSeam   = regexp.MustCompile(`"interlock/arch/seam"`)
	namesListener = regexp.MustCompile(`\b(Listener|OnPlain)\b`)
)

// listenerFlags tell the kernel of a program that may set the seam's deprecated Listener.
// To call that would slow every hook, so the kernel does it only for such a program.
func (p *Program) listenerFlags() []string {
	for _, f := range p.files {
		if importsSeam.Match(f.text) && namesListener.Match(f.text) {
			return []string{"-X=interlock/arch/seam.listenerNamed=yes"}
		}
	}
	return nil
}
