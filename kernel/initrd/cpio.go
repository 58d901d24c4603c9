package initrd

// The archive is in cpio's "new ASCII" format: for each file a header of
// hexadecimal fields, then the name and the contents, each padded to 4 bytes.
const (
	magic      = "070701"
	headerSize = 110
	sizeField  = 54
	nameField  = 94
	lastName   = "TRAILER!!!"
)

// A file's name and contents lie in the archive itself.
type file struct{ name, data []byte }

// parse returns the files of an archive, and whether it is whole.
func parse(archive []byte) (files []file, ok bool) {
	for at := 0; ; {
		if len(archive)-at < headerSize || string(archive[at:at+len(magic)]) != magic {
			return nil, false
		}
		size, nameSize := hex(archive[at+sizeField:]), hex(archive[at+nameField:])
		name := at + headerSize
		data := pad(name + nameSize)
		if size < 0 || nameSize < 1 || data+size > len(archive) {
			return nil, false
		}
		f := file{archive[name : name+nameSize-1], archive[data : data+size : data+size]}
		if string(f.name) == lastName {
			return files, true
		}
		files, at = append(files, f), pad(data+size)
	}
}

func pad(offset int) int { return (offset + 3) &^ 3 }

// hex reads a field of 8 digits, or returns -1.
func hex(field []byte) (n int) {
	for _, c := range field[:8] {
		switch lower := c | 0x20; {
		case c >= '0' && c <= '9':
			n = n<<4 | int(c-'0')
		case lower >= 'a' && lower <= 'f':
			n = n<<4 | int(lower-'a'+10)
		default:
			return -1
		}
	}
	return n
}
