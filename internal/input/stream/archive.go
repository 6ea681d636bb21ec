package stream

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/human"
)

// unpack returns the members of f if it is an archive, and otherwise f itself.
func (s *Set) unpack(f *File) (files []*File, listed bool, err error) {
	head, err := f.Head()
	if err != nil {
		return nil, false, err
	}
	var members func(*File, *io.SectionReader) ([]*File, error)
	switch {
	case bytes.HasPrefix(head, []byte("PK\x03\x04")), bytes.HasPrefix(head, []byte("PK\x05\x06")):
		members = zipMembers
	case len(head) >= tarBlock && (string(head[257:263]) == "ustar\x00" || string(head[257:265]) == "ustar  \x00"):
		members = tarMembers
	default:
		return []*File{f}, false, nil
	}
	content, err := f.Random()
	if err != nil {
		return nil, false, err
	}
	files, err = members(f, content)
	files = visibleMembers(f, files)
	for _, member := range files {
		member.Name = human.Printable(member.Name) // It goes into messages.
	}
	slices.SortStableFunc(files, func(a, b *File) int { return strings.Compare(a.Name, b.Name) })
	return files, true, err
}

func zipMembers(archive *File, content *io.SectionReader) (files []*File, err error) {
	directory, err := zip.NewReader(content, content.Size())
	if err != nil {
		return nil, archiveError(archive, err)
	}
	unclaimed := uint64(content.Size())
	for _, entry := range directory.File {
		// Members that share their bytes would multiply the limit on expansion.
		if entry.CompressedSize64 > unclaimed {
			return nil, archiveError(archive, errors.New("its members are larger than itself"))
		}
		unclaimed -= entry.CompressedSize64
		// Some tools of Windows write its own separator.
		name := strings.ReplaceAll(entry.Name, `\`, "/")
		switch {
		case name == "[Content_Types].xml" || name == "META-INF/manifest.xml":
			return nil, fmt.Errorf("%s is a spreadsheet or another office document; save it as CSV", archive.Name)
		case entry.Mode().IsDir() || strings.HasSuffix(name, "/"):
		case entry.Flags&1 != 0:
			files = append(files, archive.unreadMember(name, "encrypted"))
		case entry.Mode()&fs.ModeSymlink != 0:
			files = append(files, archive.unreadMember(name, "a link"))
		case entry.Method != zip.Store && entry.Method != zip.Deflate:
			files = append(files, archive.unreadMember(name, "compressed by another method than Deflate"))
		default:
			files = append(files, zipMember(archive, name, entry))
		}
	}
	return files, nil
}

func zipMember(archive *File, name string, entry *zip.File) *File {
	member := archive.member(name, int64(entry.UncompressedSize64))
	member.open = func() (io.ReadCloser, error) {
		r, err := entry.Open()
		if err != nil {
			return nil, archiveError(archive, err)
		}
		return io.NopCloser(&guarded{r: r, file: member, codec: "zip"}), nil
	}
	return member
}

// tarBlock is the unit of a tar archive.
const tarBlock = 512

func tarMembers(archive *File, content *io.SectionReader) (files []*File, err error) {
	var filled int64 // where the last entry ends
	for entries := tar.NewReader(content); ; {
		entry, err := entries.Next()
		at, _ := content.Seek(0, io.SeekCurrent) // It cannot fail.
		switch {
		case errors.Is(err, io.EOF):
			return files, checkTarEnd(archive, content, filled, at)
		case err != nil:
			return nil, archiveError(archive, err)
		}
		sparse := entry.Typeflag == tar.TypeGNUSparse || entry.PAXRecords["GNU.sparse.major"]+entry.PAXRecords["GNU.sparse.map"] != ""
		filled = at
		if entry.Typeflag == tar.TypeReg && !sparse {
			filled += entry.Size
		}
		switch {
		case entry.Typeflag == tar.TypeLink || entry.Typeflag == tar.TypeSymlink:
			files = append(files, archive.unreadMember(entry.Name, "a link"))
		case sparse:
			files = append(files, archive.unreadMember(entry.Name, "a sparse file"))
		case entry.Typeflag == tar.TypeReg:
			member := archive.member(entry.Name, entry.Size)
			member.at = func() (io.ReaderAt, func(), error) {
				return io.NewSectionReader(content, at, entry.Size), func() {}, nil
			}
			files = append(files, member)
		}
	}
}

// checkTarEnd insists on the zeros that end an archive, as package tar takes
// one that is cut between two members for complete.
func checkTarEnd(archive *File, content *io.SectionReader, filled, end int64) error {
	var last [tarBlock]byte
	if _, err := content.ReadAt(last[:], end-tarBlock); err != nil || end-tarBlock < filled || last != [tarBlock]byte{} {
		return archiveError(archive, errors.New("its end mark is missing"))
	}
	return nil
}

// unreadMember is listed, so that a part cannot go missing unnoticed, but fails when it is opened.
func (f *File) unreadMember(name, what string) *File {
	member := f.member(name, 0)
	member.sized = false
	member.open = func() (io.ReadCloser, error) {
		return nil, fmt.Errorf("%s is %s, which cannot be read inside an archive; unpack it first", member.Name, what)
	}
	return member
}

func (f *File) member(name string, size int64) *File {
	return &File{Name: f.Name + "/" + strings.TrimPrefix(name, "./"), Size: size, sized: true, set: f.set}
}

// visibleMembers leaves out the hidden files and folders. The folder that was
// packed counts whatever its name, as it does when it is given by its path.
func visibleMembers(archive *File, members []*File) []*File {
	path := func(f *File) []string { return strings.Split(f.Name[len(archive.Name)+1:], "/") }
	var marks []string
	for _, f := range members {
		if filepath.Base(f.Name) == successMark {
			marks = append(marks, f.Name)
		}
	}
	markFinished(members, marks)
	members = slices.DeleteFunc(members, func(f *File) bool {
		names := path(f)
		return hidden(names[len(names)-1]) || slices.Contains(names, "__MACOSX") || slices.Contains(names, "_temporary")
	})
	if len(members) == 0 {
		return nil
	}
	packed := path(members[0])
	for _, f := range members {
		names, shared := path(f), 0
		for shared < min(len(packed), len(names)-1) && names[shared] == packed[shared] {
			shared++
		}
		packed = packed[:shared]
	}
	return slices.DeleteFunc(members, func(f *File) bool { return slices.ContainsFunc(path(f)[len(packed):], hidden) })
}

func archiveError(archive *File, err error) error {
	return fmt.Errorf("%s: the archive is damaged or cut short (%w); fetch it again", archive.Name, err)
}
