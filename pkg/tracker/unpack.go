package tracker

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/bugcurve/bugcurve/pkg/tracker/internal/charset"
)

// unreadable lists formats that people try, with the way out of each.
var unreadable = []struct{ magic, advice string }{
	{"\xd0\xcf\x11\xe0", "it is an old or password-protected Excel workbook: save it as .xlsx without a password, or as CSV"},
	{"\xfd7zXZ\x00", "it is compressed with xz: unpack it first"},
	{"\x28\xb5\x2f\xfd", "it is compressed with zstd: unpack it first"},
	{"7z\xbc\xaf", "it is a 7-Zip archive: unpack it first"},
	{"Rar!\x1a", "it is a RAR archive: unpack it first"},
	{"%PDF-", "it is a PDF document: export the data as CSV"},
	{"PAR1", "it is a Parquet file: export the data as CSV"},
	{"SQLite format 3", "it is an SQLite database: export the table as CSV"},
	{"\x89PNG", "it is an image"},
	{"\xff\xd8\xff", "it is an image"},
	{"version https://git-lfs", "it is a Git LFS pointer and not the data: run git lfs pull"},
}

var (
	bzip2Magic  = regexp.MustCompile(`^BZh[1-9]1AY&SY`)
	jsonStart   = regexp.MustCompile(`^(\{\s*["}]|\[\s*[\[\]{"\d]|[\[{]\s*$)`)
	wrappedJSON = regexp.MustCompile("^(```|//|#).*\\n\\s*[\\[{]\\s*[{\"]")
	xmlStart    = regexp.MustCompile(`^<[?!A-Za-z]`)
)

// unpack recognises what r holds and reads it, through any archives around it.
func (s *session) unpack(m *meter, name string, r io.Reader, depth int) (parts []*part, err error) {
	defer func() { err = locate(name, 0, err) }()
	if depth > maxArchives {
		return nil, errArchives
	}
	in := bufio.NewReaderSize(r, 64<<10)
	head, err := in.Peek(512)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	starts := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }
	switch {
	case starts("\x1f\x8b"):
		unzipped, err := gzip.NewReader(in)
		if err != nil {
			return nil, damaged(err)
		}
		return s.unpack(m, name, m.expanded(decompressed(unzipped)), depth+1)
	case bzip2Magic.Match(head):
		return s.unpack(m, name, m.expanded(decompressed(bzip2.NewReader(in))), depth+1)
	case starts("PK\x03\x04"), starts("PK\x05\x06"):
		return s.readZip(m, name, in, depth)
	case len(head) == 512 && (string(head[257:263]) == "ustar\x00" || string(head[257:265]) == "ustar  \x00"):
		return s.readTar(m, name, in, depth)
	}
	for _, format := range unreadable {
		if starts(format.magic) {
			return nil, noData("%s", format.advice)
		}
	}
	p, err := s.readText(name, in)
	return []*part{p}, err
}

func damaged(err error) error { return fmt.Errorf("the archive is damaged or cut short: %v", err) } //nolint:errorlint // parsers must not take it for the end of their input

func decompressed(r io.Reader) io.Reader {
	return readerFunc(func(p []byte) (int, error) {
		n, err := r.Read(p)
		if errors.Is(err, io.ErrUnexpectedEOF) {
			err = damaged(err)
		}
		return n, err
	})
}

var errBinary = noData("it is not text, a workbook or an archive that can be read")

// isBinary tolerates the odd control character that a summary may hold.
func isBinary(text []byte) bool {
	text = text[:min(len(text), 2000)]
	controls := 0
	for _, b := range text {
		if b < '\t' || b > '\r' && b < 0x1a {
			controls++
		}
	}
	return controls > 2+len(text)/50
}

func (s *session) readText(name string, in *bufio.Reader) (*part, error) {
	head, _ := in.Peek(2000) // a read error comes again on the next read
	binary := isBinary(head) // so is UTF-16, until it is decoded
	decoded, err := charset.NewReader(in, s.Encoding)
	if err != nil {
		return nil, err
	} else if binary && decoded.Name() == "utf-8" {
		return nil, errBinary
	}
	var sample bytes.Buffer
	if _, err := io.CopyN(&sample, decoded, sampleBytes); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	text := io.MultiReader(bytes.NewReader(sample.Bytes()), decoded)
	p := newPart(name, "line")
	switch start := bytes.TrimSpace(sample.Bytes()); {
	case len(start) == 0 && sample.Len() < sampleBytes:
		return nil, noData("it is empty")
	case isBinary(start):
		return nil, errBinary
	case jsonStart.Match(start):
		err = s.readJSON(p, text)
	case wrappedJSON.Match(start):
		return nil, locate(name, 1, errors.New("a comment or a Markdown fence stands before the JSON: remove it"))
	case xmlStart.Match(start):
		err = s.readXML(p, text)
	default:
		err = s.readDelimited(p, sample.Bytes(), text)
	}
	if line := decoded.Guessed(); line > 0 {
		p.warn("line %d is not UTF-8 and was read as Windows-1252; if letters look wrong, name the encoding with --encoding.", line)
		if holdsNoData(err) {
			err = fmt.Errorf("%w; the text is not UTF-8, so it may also need --encoding", err)
		}
	}
	p.Encoding = decoded.Name()
	return p, err
}

func (s *session) readZip(m *meter, name string, in io.Reader, depth int) ([]*part, error) {
	content, err := io.ReadAll(io.LimitReader(in, maxZip+1))
	if err != nil {
		return nil, err
	} else if len(content) > maxZip {
		return nil, errLargeZip
	}
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is written to disk
		return nil, damaged(err)
	}
	var declared int64 // archive/zip holds each member to its declared size
	for _, f := range archive.File {
		declared += int64(min(f.UncompressedSize64, maxBytes+1))
	}
	has := func(member string) bool {
		return slices.ContainsFunc(archive.File, func(f *zip.File) bool { return f.Name == member })
	}
	switch err := m.check(declared); {
	case err != nil:
		return nil, err
	case len(archive.File) > maxMembers:
		return nil, errMembers
	case has("xl/workbook.xml") && declared > maxZip:
		return nil, errLargeZip
	case has("xl/workbook.xml"):
		m.unpacked += declared
		return s.readWorkbook(m.ctx, name, content)
	case has("content.xml") && has("mimetype"), has("xl/workbook.bin"):
		return nil, noData("it is an OpenDocument or binary Excel file: save it as .xlsx or CSV")
	}
	members := s.newMembers(m, name, depth)
	for _, f := range archive.File {
		if f.Flags&1 != 0 {
			return nil, errors.New("the archive has a password: unpack it first")
		}
		content, err := f.Open()
		if err != nil {
			return nil, damaged(err)
		}
		if err := errors.Join(members.read(f.Name, m.expanded(decompressed(content))), content.Close()); err != nil {
			return nil, err
		}
	}
	return members.result()
}

func (s *session) readTar(m *meter, name string, in io.Reader, depth int) ([]*part, error) {
	members := s.newMembers(m, name, depth)
	archive := tar.NewReader(in)
	for range maxMembers {
		header, err := archive.Next()
		switch {
		case errors.Is(err, io.EOF):
			if _, err := io.Copy(io.Discard, in); err != nil { // lets gzip verify its checksum
				return nil, err
			}
			return members.result()
		case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, tar.ErrHeader):
			return nil, damaged(err)
		case err != nil && !errors.Is(err, tar.ErrInsecurePath):
			return nil, err
		case header.Typeflag == tar.TypeReg:
			if err := members.read(header.Name, decompressed(archive)); err != nil {
				return nil, err
			}
		}
	}
	return nil, errMembers
}

// members gathers the data among the members of an archive.
type members struct {
	unpack func(member string, r io.Reader) ([]*part, error)
	sheet  string
	names  []string
	parts  []*part
	picked []*part
	passed []error
	faults []error
}

func (s *session) newMembers(m *meter, name string, depth int) *members {
	return &members{sheet: s.Sheet, unpack: func(member string, r io.Reader) ([]*part, error) {
		inner := *s
		if namesMember(s.Sheet, member) {
			inner.Sheet = ""
		}
		defer func() { s.rows = inner.rows }()
		return inner.unpack(m, name+"/"+strings.TrimPrefix(member, "./"), r, depth+1)
	}}
}

func namesMember(sheet, member string) bool {
	return strings.EqualFold(sheet, member) || strings.EqualFold(sheet, path.Base(member))
}

func (ms *members) read(member string, r io.Reader) error {
	if strings.HasSuffix(member, "/") || strings.HasPrefix(member, "__MACOSX/") || strings.HasPrefix(path.Base(member), ".") {
		return nil
	}
	ms.names = append(ms.names, member)
	parts, err := ms.unpack(member, r)
	switch {
	case namesMember(ms.sheet, member):
		ms.picked = append(ms.picked, parts...)
		return err
	case holdsNoData(err), err != nil && isDocumentation(member):
		ms.passed = append(ms.passed, err)
	case err != nil && ms.sheet != "": // it matters only if no member has that name
		ms.faults = append(ms.faults, err)
	case err != nil:
		return err
	default:
		ms.parts = append(ms.parts, parts...)
	}
	return nil
}

func isDocumentation(member string) bool {
	base := strings.ToLower(path.Base(member))
	return strings.HasPrefix(base, "readme") || strings.HasPrefix(base, "licen") || strings.HasSuffix(base, ".md")
}

func (ms *members) result() ([]*part, error) {
	isSeries := func(p *part) bool { return p.kind != Reports }
	isSheet := func(p *part) bool { return p.place == "row" }
	switch {
	case ms.picked != nil:
		return ms.picked, nil
	case ms.faults != nil:
		return nil, ms.faults[0]
	case len(ms.parts) == 0 && len(ms.passed) > 0:
		return nil, errors.Join(ms.passed[:min(3, len(ms.passed))]...)
	case len(ms.parts) == 0:
		return nil, noData("the archive is empty")
	case ms.sheet != "" && !slices.ContainsFunc(ms.parts, isSheet):
		return nil, fmt.Errorf("it has no member %s; its members are %s", quote(ms.sheet), quoteAll(ms.names))
	case len(ms.parts) > 1 && slices.ContainsFunc(ms.parts, isSeries):
		return nil, fmt.Errorf("it holds several data sets: choose one of %s with --sheet", quoteAll(ms.names))
	}
	for _, err := range ms.passed {
		ms.parts[0].warn("passed over %v.", err)
	}
	return ms.parts, nil
}
