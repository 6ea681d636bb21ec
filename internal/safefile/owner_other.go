//go:build !unix

package safefile

import (
	"io/fs"
	"os"
)

func mayWrite(string) bool { return true }

func copyOwner(*os.File, fs.FileInfo) error { return nil }
