package main

import (
	"bytes"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"regexp"
	"runtime"
	"slices"
	"strings"
)

// module is someone else's code that is linked into the command.
type module struct {
	title    string // its path and version
	files    fs.FS
	packages []string // the folders of those that are linked
}

var licenceName = regexp.MustCompile(`(?i)^((.+-)?(UN)?LICEN[CS]E|COPYING|NOTICE|PATENTS)(\.txt|\.md)?$`)

// borrowed is where gonum keeps the licences of the code that it has taken in.
const borrowed = "THIRD_PARTY_LICENSES"

const noticesHead = `This build of linkwinnow contains the software below, under these terms.

Through golang.org/x/net it also contains the Public Suffix List, which is under the
Mozilla Public License 2.0 (https://mozilla.org/MPL/2.0/). The list's source is at
https://publicsuffix.org/list/.
`

// linkedModules returns the standard library and then the modules in a target's
// command, by name.
func linkedModules(root string, t target) ([]module, error) {
	toolchain, err := goCommand(root, t.environment(), "env", "GOVERSION", "GOROOT")
	if err != nil {
		return nil, err
	}
	version, goroot, _ := strings.Cut(strings.TrimSpace(toolchain), "\n")
	const format = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}\t{{slice $.ImportPath (len .Path)}}{{end}}{{end}}"
	list, err := goCommand(root, t.environment(), "list", "-deps", "-f", format, commandPackage)
	if err != nil {
		return nil, err
	}
	linked := []module{{title: "The standard library of " + version, files: os.DirFS(goroot)}}
	for _, line := range slices.Sorted(strings.Lines(list)) {
		fields := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		if linked[len(linked)-1].title != fields[0] {
			linked = append(linked, module{title: fields[0], files: os.DirFS(fields[1])})
		}
		m := &linked[len(linked)-1]
		m.packages = append(m.packages, path.Clean("."+fields[2]))
	}
	return linked, nil
}

// licences returns the names of the licence files that apply to the linked
// packages: those in their own folders and in all above them.
func (m module) licences() ([]string, error) {
	folders := map[string]bool{".": true, borrowed: true}
	for _, folder := range m.packages {
		for ; !folders[folder]; folder = path.Dir(folder) {
			folders[folder] = true
		}
	}
	var names []string
	for _, folder := range slices.Sorted(maps.Keys(folders)) {
		files, err := fs.ReadDir(m.files, folder)
		if err != nil && folder != borrowed {
			return nil, fmt.Errorf("%s: %w", m.title, err)
		}
		for _, file := range files {
			if licenceName.MatchString(file.Name()) && !file.IsDir() {
				names = append(names, path.Join(folder, file.Name()))
			}
		}
		if names == nil {
			return nil, fmt.Errorf("%s has no licence file in its top folder, so it cannot be shipped", m.title)
		}
	}
	return names, nil
}

// notices returns one file with the licences of all the modules.
func notices(linked []module) (entry, error) {
	text := bytes.NewBufferString(noticesHead)
	for _, m := range linked {
		names, err := m.licences()
		if err != nil {
			return entry{}, err
		}
		for _, name := range names {
			licence, err := fs.ReadFile(m.files, name)
			if err != nil {
				return entry{}, fmt.Errorf("%s: %w", m.title, err)
			}
			fmt.Fprintf(text, "\n==== %s: %s ====\n\n%s\n", m.title, name, bytes.TrimRight(licence, "\r\n"))
		}
	}
	return entry{"NOTICES.txt", 0o644, text.Bytes()}, nil
}

func printNotices(root string) error {
	linked, err := linkedModules(root, target(runtime.GOOS+"/"+runtime.GOARCH))
	if err != nil {
		return err
	}
	licences, err := notices(linked)
	if err != nil {
		return err
	}
	_, err = os.Stdout.Write(licences.data)
	return err
}
